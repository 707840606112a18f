//! Postflight (§ 2.4.3.4): the flight's faults become actions, and its hours count towards
//! inspections. Unless a scheduled inspection is due, the aircraft is turned around.

use super::prelude::*;

impl State<'_> {
    #[inline]
    pub fn postflight(&mut self, tail: Tail) {
        self.report_airborne_faults(tail);
        if let Some(key) = self.aircraft[tail].sortie.damage {
            self.open_damage_repair(tail, key);
        }
        let is_inspected = !self.aircraft[tail].clocks.is_empty() && self.advance_clocks(tail);
        let aircraft = &mut self.aircraft[tail];
        if let Some(task) = self.model.settings.fleets[aircraft.fleet].turnaround
            && !is_inspected
        {
            aircraft.duty = Duty::Turnaround;
            let key = aircraft.next_key(Occasion::Groundwork);
            self.open_task(tail, key, Purpose::Turnaround, Priority::Launch, task);
        }
        self.settle(tail);
    }

    pub fn turnaround_ends(&mut self, job: JobId) {
        self.aircraft[self.jobs[job].tail].duty = Duty::Free;
        self.release(job);
    }
}
