//! Line inspection and the end of the flying day (§ 2.4.1.1, 2.4.4.1).
//!
//! When flying ends, a daily inspection falls due on each aircraft that has flown since its last,
//! and on each that is up and has gone without for too long. Calendar inspections count the day,
//! deferred squawks go to work, and aircraft that lack a part look for a donor again.

use super::prelude::*;

impl State<'_> {
    pub fn schedule_first_flying_end(&mut self, fleet: FleetId) {
        if self.model.reviews_aircraft {
            let day = self.model.settings.fleets[fleet].flying_day;
            self.calendar
                .schedule((day.start + day.length + DAY - 1) % DAY + 1, Event::FlyingEnds(fleet));
        }
    }

    pub fn flying_ends(&mut self, fleet: FleetId) {
        self.calendar.schedule(self.now + DAY, Event::FlyingEnds(fleet));
        let settings = &self.model.settings;
        for tail in self.fleets[fleet].tails() {
            let aircraft = &mut self.aircraft[tail];
            let (is_up, is_flying) = (aircraft.is_up(), matches!(aircraft.duty, Duty::Flying(_)));
            for (clock, &id) in aircraft.clocks.iter_mut().zip(&settings.fleets[fleet].inspections)
            {
                let inspection = &settings.inspections[id];
                if let Some(idle_hours) = inspection.idle_hours {
                    let is_stale = is_up && self.now - clock.last_done >= ticks(idle_hours);
                    clock.due |= !clock.open && (clock.flown > 0 || is_flying || is_stale);
                }
                clock.days += 1;
                if inspection.every_days.is_some_and(|days| clock.days >= days) {
                    (clock.days, clock.flown) = (0, 0);
                    clock.due |= !clock.open;
                }
            }
            self.settle(tail);
        }
        self.fleets[fleet].tails().for_each(|tail| self.cannibalize_for(tail));
    }
}
