//! Mission assignment and summary (§ 2.4.3.1).
//!
//! Flights are served by priority, and then by take-off time. A sortie takes a ready aircraft,
//! else a standby one, else one assigned to a flight that is served later; an alert mission takes the
//! alert aircraft first. A flight leaves when it is due and has its least number prepared. Its
//! other sorties follow as they can, and are cancelled at the end of the allowed delay.

use super::prelude::*;
use crate::sim::settings::{Mission, TailChoice};

/// How far each aircraft is from where an even stagger wants it, given the flight time that each
/// has left until its inspection. The lowest should fly next.
fn stagger_scores(left: &[Ticks], interval: Ticks) -> Vec<i64> {
    let mut order: Vec<usize> = (0..left.len()).collect();
    order.sort_by_key(|&number| left[number]);
    let mut scores = vec![0; left.len()];
    for (place, number) in order.into_iter().enumerate() {
        let ideal = interval / left.len() as u64 * (place as u64 + 1);
        scores[number] = ideal as i64 - left[number] as i64;
    }
    scores
}

impl State<'_> {
    pub fn assign_missions(&mut self) {
        self.flights_stirred = false;
        let has_reserves = self.model.reviews_aircraft;
        for fleet in self.fleets.indices() {
            if has_reserves {
                self.fill_reserve(fleet, Duty::Alert);
            }
            let mut place = 0;
            while let Some(&flight) = self.fleets[fleet].open_flights.get(place) {
                self.assign_aircraft(flight);
                self.launch(flight);
                if self.flights[flight].remaining == 0 {
                    self.fleets[fleet].open_flights.remove(place);
                } else {
                    place += 1;
                }
            }
            if has_reserves {
                self.fill_reserve(fleet, Duty::Alert);
                self.fill_reserve(fleet, Duty::Standby);
            }
        }
    }

    fn assign_aircraft(&mut self, flight: FlightId) {
        let id = self.flights[flight].mission;
        let mission = &self.model.settings.missions[id];
        while self.flights[flight].assigned.len() < self.flights[flight].remaining as usize
            && let Some(tail) = self.find_aircraft(mission, self.flights[flight].due)
        {
            let aircraft = &mut self.aircraft[tail];
            (aircraft.duty, aircraft.chores_done) = (Duty::Assigned(flight), 0);
            self.flights[flight].assigned.push(tail);
            self.note(Note::Assign, Some(tail), id);
            self.suspend_squawks(tail);
            // One that leaves at once is settled as it takes off.
            let is_due = self.flights[flight].due <= self.now;
            if !(is_due && mission.preparation.is_empty() && mission.least_aircraft == 1) {
                self.settle(tail);
            }
        }
    }

    #[inline]
    fn find_aircraft(&mut self, mission: &Mission, due: Ticks) -> Option<Tail> {
        let fleet = mission.fleet;
        if mission.alert
            && let Some(tail) = self
                .call_reserve(fleet, Duty::Alert)
                .or_else(|| self.call_reserve(fleet, Duty::Standby))
        {
            return Some(tail);
        }
        (self.take_ready(fleet, self.choose_tail(mission)))
            .or_else(|| self.call_reserve(fleet, Duty::Standby))
            .or_else(|| self.divert(mission, due))
    }

    /// A place in the ready pool: an aircraft that needs no change of configuration, and then the
    /// best by the fleet's rule. Ties go to the one that has waited longest.
    #[inline]
    fn choose_tail(&self, mission: &Mission) -> usize {
        let (fleet, settings) =
            (&self.fleets[mission.fleet], &self.model.settings.fleets[mission.fleet]);
        let is_first_in_line =
            settings.tail_choice == TailChoice::LongestWaiting && mission.preparation.is_empty();
        if is_first_in_line || fleet.ready.len() < 2 {
            return 0;
        }
        let stagger = (settings.tail_choice == TailChoice::Stagger)
            .then(|| self.time_to_inspection(mission.fleet))
            .flatten();
        let scores = stagger.map(|(left, interval)| stagger_scores(&left, interval));
        let merit = |&place: &usize| {
            let (tail, aircraft) = (fleet.ready[place], &self.aircraft[fleet.ready[place]]);
            let score = match &scores {
                Some(scores) => scores[(tail.raw() - fleet.tails.start) as usize],
                None if settings.tail_choice == TailChoice::FewestHours => aircraft.flown as i64,
                None => 0,
            };
            (aircraft.configuration != mission.configuration, score)
        };
        (0..fleet.ready.len()).min_by_key(merit).unwrap_or(0)
    }

    fn divert(&mut self, mission: &Mission, due: Ticks) -> Option<Tail> {
        let missions = &self.model.settings.missions;
        let flights = self.fleets[mission.fleet]
            .open_flights
            .iter()
            .rev()
            .map(|&flight| &self.flights[flight]);
        let lesser = flights.take_while(|flight| {
            (missions[flight.mission].priority, flight.due) > (mission.priority, due)
        });
        let tail = lesser
            .flat_map(|flight| &flight.assigned)
            .copied()
            .find(|&tail| self.aircraft[tail].is_up())?;
        self.unassign(tail);
        Some(tail)
    }

    fn launch(&mut self, id: FlightId) {
        let mission = &self.model.settings.missions[self.flights[id].mission];
        let mut assigned = std::mem::take(&mut self.flights[id].assigned);
        let is_prepared = |aircraft: &Aircraft| {
            aircraft.is_up() && aircraft.chores_done == mission.preparation.len()
        };
        let flight = &self.flights[id];
        let prepared = assigned.iter().filter(|&&tail| is_prepared(&self.aircraft[tail])).count();
        let goes = flight.due <= self.now
            && prepared as u32 + mission.aircraft - flight.remaining >= mission.least_aircraft;
        assigned.retain(|&mut tail| {
            let leaves = goes && is_prepared(&self.aircraft[tail]);
            if leaves {
                self.flights[id].remaining -= 1;
                self.take_off(tail, id);
            }
            !leaves
        });
        self.flights[id].assigned = assigned;
    }

    /// Takes an aircraft off its flight. The caller settles it.
    pub fn unassign(&mut self, tail: Tail) {
        let Duty::Assigned(flight) = std::mem::replace(&mut self.aircraft[tail].duty, Duty::Free)
        else {
            return;
        };
        self.flights[flight].assigned.retain(|other| *other != tail);
        self.note(Note::Unassign, Some(tail), self.flights[flight].mission);
        if let Some((_, job)) = self.aircraft[tail].chore.take() {
            self.withdraw(job);
            self.close_job(job);
        }
        self.flights_stirred = true;
    }

    /// An assigned aircraft that is still down at take-off time gives up its place.
    pub fn flight_due(&mut self, flight: FlightId) {
        for tail in self.flights[flight].assigned.clone() {
            if !self.aircraft[tail].is_up() {
                self.unassign(tail);
                self.settle(tail);
            }
        }
        self.flights_stirred = true;
    }

    pub fn cancel_remaining_sorties(&mut self, flight: FlightId) {
        let (mission, remaining) = (self.flights[flight].mission, self.flights[flight].remaining);
        if remaining > 0 {
            let fleet = self.model.settings.missions[mission].fleet;
            self.fleets[fleet].open_flights.retain(|&open| open != flight);
            self.ledger.mission.add(mission, OfMission::SortiesCancelled, remaining.into());
            self.ledger.add_today(OfDay::SortiesCancelled, remaining.into());
            let assigned = self.flights[flight].assigned.len();
            self.ledger.mission.add(mission, OfMission::CancelledWithAircraft, assigned as f64);
            self.book_combat_cancellations(mission, remaining);
            (0..remaining).for_each(|_| self.note(Note::Cancel, None, mission));
            for tail in self.flights[flight].assigned.clone() {
                self.unassign(tail);
                self.settle(tail);
            }
        }
        self.flights.remove(flight);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stagger_flies_the_aircraft_with_most_time_to_spare_for_its_place() {
        assert_eq!(stagger_scores(&[100, 45, 50, 70], 100), [0, -20, 0, 5]);
    }
}
