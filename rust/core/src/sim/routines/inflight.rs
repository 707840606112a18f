//! Inflight (§ 2.4.3.3): a sortie is flown to its end, and its failures are reported on landing.

use crate::sim::calendar::Event;
use crate::sim::ids::{FlightId, Tail};
use crate::sim::ledger::{OfDay, OfMission, OfTail};
use crate::sim::state::State;
use crate::sim::time::ticks;
use crate::sim::trace::Note;

impl State<'_> {
    pub fn take_off(&mut self, tail: Tail, flight: FlightId) {
        let (mission, late) = (self.flights[flight].mission, self.now - self.flights[flight].due);
        self.ledger.tail.count(tail, OfTail::SortiesFlown);
        self.ledger.mission.count(mission, OfMission::SortiesFlown);
        self.ledger.add_today(OfDay::SortiesFlown, 1.0);
        if late > 0 {
            self.ledger.mission.count(mission, OfMission::SortiesLate);
            self.ledger.mission.add(mission, OfMission::LateHours, late as f64);
        }
        let length = ticks(self.model.settings.missions[mission].hours);
        self.aircraft[tail].flying = Some(length);
        self.calendar.schedule(self.now + length, Event::Landing(tail));
        self.note(Note::Takeoff, Some(tail), mission);
        self.settle(tail);
    }

    pub fn land(&mut self, tail: Tail) {
        self.note(Note::Land, Some(tail), 0usize);
        let flown = self.aircraft[tail].flying.take().unwrap_or_default();
        self.raise_actions(tail, flown);
        self.settle(tail);
    }
}
