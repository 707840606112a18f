//! Mission generator (§ 2.4.2): issues each mission's calls on schedule.

use crate::sim::calendar::Event;
use crate::sim::ids::SlotId;
use crate::sim::state::{Flight, State};
use crate::sim::time::{DAY, ticks};

impl State<'_> {
    pub fn schedule_first_calls(&mut self) {
        for (slot, &(_, time)) in self.model.slots.iter_enumerated() {
            self.calendar.schedule(time, Event::Call(slot));
        }
    }

    pub fn scheduled_call(&mut self, slot: SlotId) {
        let id = self.model.slots[slot].0;
        let settings = &self.model.settings;
        let mission = &settings.missions[id];
        self.calendar.schedule(self.now + DAY, Event::Call(slot));
        let day = (self.now / DAY) as i64 - i64::from(settings.warmup_days);
        if mission.weekdays[day.rem_euclid(7) as usize] {
            let flight = self.flights.insert(Flight {
                mission: id,
                due: self.now,
                wanted: mission.aircraft,
            });
            self.fleets[mission.fleet].open_flights.push(flight);
            self.flights_stirred = true;
            self.calendar.schedule(self.now + ticks(mission.delay_hours), Event::Deadline(flight));
        }
    }
}
