//! Mission generator (§ 2.4.2, 3.1.3): calls on a schedule, or at random.
//!
//! A call comes its lead time before take-off. Whether a mission flies on a day is judged by the
//! day of take-off.

use index_vec::IndexVec;

use super::prelude::*;
use crate::random::Stream;
use crate::sim::settings::{Mission, Surge};
use crate::sim::state::Flight;

#[derive(Debug)]
pub struct Calls {
    next_takeoffs: IndexVec<SlotId, Ticks>,
    /// Each mission's stream, and the time of its last random call counted in open windows only.
    random: IndexVec<MissionId, (Stream, Ticks)>,
}

impl Calls {
    pub fn new(model: &Model, key: Key) -> Self {
        Self {
            next_takeoffs: model.slots.iter().map(|slot| slot.1).collect(),
            random: model
                .settings
                .missions
                .indices()
                .map(|id| (key.child(id.raw().into()).stream(), 0))
                .collect(),
        }
    }
}

pub fn is_weekday(weekdays: &[bool; 7], day: i64) -> bool {
    weekdays[(day - 1).rem_euclid(7) as usize]
}

fn is_surge(surge: &Surge, day: i64) -> bool {
    let elapsed = day - surge.first_day;
    elapsed >= 0
        && surge.every_days.map_or(elapsed, |period| elapsed % period)
            <= surge.last_day - surge.first_day
}

fn flies_on(mission: &Mission, surges: &[Surge], day: i64) -> bool {
    is_weekday(&mission.weekdays, day)
        && mission
            .in_surge
            .is_none_or(|wanted| wanted == surges.iter().any(|surge| is_surge(surge, day)))
}

impl State<'_> {
    pub fn schedule_first_calls(&mut self) {
        self.model.slots.indices().for_each(|slot| self.schedule_call(slot));
        for (id, mission) in self.model.settings.missions.iter_enumerated() {
            if mission.calls_per_day > 0.0 {
                self.schedule_random_call(id);
            }
        }
    }

    fn schedule_call(&mut self, slot: SlotId) {
        let lead = self.model.settings.missions[self.model.slots[slot].0].lead;
        self.calendar
            .schedule(self.calls.next_takeoffs[slot].saturating_sub(lead), Event::Call(slot));
    }

    pub fn scheduled_call(&mut self, slot: SlotId) {
        let due = self.calls.next_takeoffs[slot];
        self.calls.next_takeoffs[slot] += DAY;
        self.schedule_call(slot);
        self.call(self.model.slots[slot].0, due);
    }

    fn schedule_random_call(&mut self, id: MissionId) {
        let Mission { window, calls_per_day, .. } = self.model.settings.missions[id];
        let (stream, elapsed) = &mut self.calls.random[id];
        *elapsed += scaled(window.length, (stream.exponential() / calls_per_day).min(1e5));
        let time = *elapsed / window.length * DAY + window.start + *elapsed % window.length;
        self.calendar.schedule(time, Event::RandomCall(id));
    }

    pub fn random_call(&mut self, id: MissionId) {
        self.schedule_random_call(id);
        self.call(id, self.now + self.model.settings.missions[id].lead);
    }

    fn call(&mut self, id: MissionId, due: Ticks) {
        let settings = &self.model.settings;
        let mission = &settings.missions[id];
        if !flies_on(mission, &settings.surges, self.model.day(due)) {
            return;
        }
        let flight = Flight {
            mission: id,
            called: self.now,
            due,
            remaining: mission.aircraft,
            assigned: Default::default(),
        };
        let flight = self.flights.insert(flight);
        let open = &mut self.fleets[mission.fleet].open_flights;
        let precedence = |flight: &Flight| (settings.missions[flight.mission].priority, flight.due);
        let place = open
            .partition_point(|&other| precedence(&self.flights[other]) <= (mission.priority, due));
        open.insert(place, flight);
        self.flights_stirred = true;
        if due > self.now {
            self.calendar.schedule(due, Event::Due(flight));
        }
        self.calendar.schedule(due + mission.delay, Event::Deadline(flight));
    }
}
