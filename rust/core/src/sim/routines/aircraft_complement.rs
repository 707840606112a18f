//! Aircraft complement (§ 2.4.1): an aircraft's status follows from its open jobs, and those that
//! are up and on the ground form the ready pool.

use super::maintenance_determination::failure_stream;
use crate::random::Key;
use crate::sim::ids::Tail;
use crate::sim::ledger::Status;
use crate::sim::state::{Aircraft, State};
use crate::sim::trace::Note;

fn status_of(aircraft: &Aircraft) -> Status {
    if aircraft.short > 0 {
        Status::Nors
    } else if aircraft.grounding > 0 {
        Status::Repair
    } else if aircraft.flying.is_some() {
        Status::Flying
    } else {
        Status::Standing
    }
}

impl State<'_> {
    pub fn muster_aircraft(&mut self, key: Key) {
        for (fleet, settings) in self.model.settings.fleets.iter_enumerated() {
            for number in 0..settings.aircraft {
                let mut failure_stream = failure_stream(key, fleet, number);
                let tail = self.aircraft.push(Aircraft {
                    fleet,
                    status: Status::Standing,
                    status_since: 0,
                    flying: None,
                    grounding: 0,
                    short: 0,
                    flight_to_failure: self.model.flight_to_failure(fleet, &mut failure_stream),
                    failure_stream,
                });
                self.fleets[fleet].ready.push_back(tail);
            }
        }
    }

    /// Brings an aircraft's status up to date. Every routine that changes one ends with this.
    #[inline]
    pub fn settle(&mut self, tail: Tail) {
        let status = status_of(&self.aircraft[tail]);
        if status == self.aircraft[tail].status {
            return;
        }
        self.book_status(tail);
        self.aircraft[tail].status = status;
        self.note(Note::Status, Some(tail), status as usize);
        if status == Status::Standing {
            let fleet = &mut self.fleets[self.aircraft[tail].fleet];
            fleet.ready.push_back(tail);
            self.flights_stirred |= !fleet.open_flights.is_empty();
        }
    }
}
