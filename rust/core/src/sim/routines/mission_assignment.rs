//! Mission assignment and summary (§ 2.4.3.1): a sortie takes the ready aircraft that has waited
//! longest, and is cancelled if there is none by the end of its allowed delay.

use crate::sim::ids::FlightId;
use crate::sim::ledger::{OfDay, OfMission};
use crate::sim::state::State;
use crate::sim::trace::Note;

impl State<'_> {
    pub fn assign_missions(&mut self) {
        self.flights_stirred = false;
        for fleet in self.fleets.indices() {
            while let Some(&flight) = self.fleets[fleet].open_flights.first()
                && let Some(tail) = self.fleets[fleet].ready.pop_front()
            {
                self.flights[flight].wanted -= 1;
                if self.flights[flight].wanted == 0 {
                    self.fleets[fleet].open_flights.remove(0);
                }
                self.take_off(tail, flight);
            }
        }
    }

    pub fn cancel_remaining_sorties(&mut self, flight: FlightId) {
        let (mission, wanted) = (self.flights[flight].mission, self.flights[flight].wanted);
        self.flights.remove(flight);
        if wanted > 0 {
            let fleet = self.model.settings.missions[mission].fleet;
            self.fleets[fleet].open_flights.retain(|&open| open != flight);
            self.ledger.mission.add(mission, OfMission::SortiesCancelled, wanted.into());
            self.ledger.add_today(OfDay::SortiesCancelled, wanted.into());
            (0..wanted).for_each(|_| self.note(Note::Cancel, None, mission));
        }
    }
}
