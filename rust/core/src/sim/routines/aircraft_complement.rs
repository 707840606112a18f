//! Aircraft complement and ready pool (§ 2.4.1, 3.1.11.3).
//!
//! An aircraft's status follows from its duty and its open jobs. Those that are up and have no
//! duty form the ready pool.

use super::prelude::*;
use crate::sim::settings::Chore;

impl State<'_> {
    pub fn muster_aircraft(&mut self, key: Key) {
        for (fleet, settings) in self.model.settings.fleets.iter_enumerated() {
            let first = self.aircraft.len() as u32;
            self.fleets[fleet].tails = first..first + settings.aircraft;
            let spacing =
                if settings.staggered_start { 1.0 / f64::from(settings.aircraft) } else { 0.0 };
            let age = |number: u32| f64::from(number) * spacing;
            for number in 0..settings.aircraft {
                let mut aircraft = Aircraft::new(fleet, Aircraft::key(key, fleet, number));
                aircraft.stress_to_failure =
                    self.model.stress_to_failure(fleet, &mut aircraft.failure_stream);
                aircraft.clocks = self.inspection_clocks(fleet, age(number), None);
                self.aircraft.push(aircraft);
            }
            for loaded in &settings.loaded {
                let tail = Tail::from_raw(first + loaded.number);
                if let Some(hours) = loaded.flight_hours {
                    self.aircraft[tail].flown = ticks(hours);
                    self.aircraft[tail].clocks =
                        self.inspection_clocks(fleet, age(loaded.number), Some(ticks(hours)));
                }
                for (outcomes, priority) in
                    [(&loaded.actions, Priority::Grounding), (&loaded.squawks, Priority::Squawk)]
                {
                    for &outcome in outcomes {
                        let key = self.aircraft[tail].next_key(Occasion::Start);
                        self.open_action(
                            tail,
                            Fault { outcome, key },
                            priority,
                            OfTail::FoundAtStart,
                        );
                    }
                }
            }
            self.fleets[fleet].tails().for_each(|tail| self.settle(tail));
            self.schedule_first_flying_end(fleet);
        }
    }

    /// Brings an aircraft's status up to date. Every routine that changes one ends with this.
    #[inline]
    pub fn settle(&mut self, tail: Tail) {
        if self.model.reviews_aircraft {
            self.review(tail);
        }
        let status = self.status_of(tail);
        if status != self.aircraft[tail].status {
            self.book_status(tail);
            self.aircraft[tail].status = status;
            self.note(Note::Status, Some(tail), status as usize);
            if self.model.reviews_aircraft {
                self.flights_stirred |=
                    matches!(status, Status::Assigned | Status::Alert | Status::Standby)
                        || self.lacks_reserves(self.aircraft[tail].fleet);
            }
        }

        let aircraft = &mut self.aircraft[tail];
        let is_ready = aircraft.is_up() && aircraft.duty == Duty::Free;
        if is_ready == aircraft.in_ready_pool {
            return;
        }
        aircraft.in_ready_pool = is_ready;
        let fleet = &mut self.fleets[aircraft.fleet];
        if is_ready {
            fleet.ready.push_back(tail);
            self.flights_stirred |= !fleet.open_flights.is_empty();
            self.book_turn(tail);
        } else if let Some(place) = fleet.ready.iter().position(|&other| other == tail) {
            fleet.ready.remove(place);
        }
    }

    #[inline(always)]
    fn status_of(&self, tail: Tail) -> Status {
        let aircraft = &self.aircraft[tail];
        if aircraft.short > 0 {
            Status::Nors
        } else if aircraft.other_grounding > 0 {
            self.reason_down(aircraft)
        } else if aircraft.grounding > 0 {
            Status::Repair
        } else {
            match aircraft.duty {
                Duty::Free if aircraft.squawks > 0 && self.has_squawk_in_hand(tail) => {
                    Status::Noncritical
                }
                Duty::Free => Status::Standing,
                Duty::Flying(_) => Status::Flying,
                Duty::Alert => Status::Alert,
                Duty::Standby => Status::Standby,
                Duty::Turnaround => Status::Service,
                Duty::TestFlight => Status::TestFlight,
                Duty::Recovery => Status::Recovery,
                Duty::Lost => Status::Lost,
                Duty::Assigned(_) => match aircraft.chore {
                    None => Status::Assigned,
                    Some((Chore::Reconfigure | Chore::Service, _)) => Status::Service,
                    Some((Chore::Ordnance, _)) => Status::Loading,
                    Some((Chore::Preflight | Chore::AircrewPreflight, _)) => Status::Preflight,
                },
            }
        }
    }

    /// Of several reasons, the first of: recovery, depot, combat damage, inspection.
    fn reason_down(&self, aircraft: &Aircraft) -> Status {
        let reasons = aircraft.jobs.iter().filter_map(|&job| match self.jobs[job].purpose {
            Purpose::Recovery => Some((0, Status::Recovery)),
            Purpose::Inspection { clock }
                if self.inspection(aircraft.fleet, clock.into()).depot =>
            {
                Some((1, Status::Depot))
            }
            Purpose::Damage => Some((2, Status::Combat)),
            Purpose::Inspection { .. } => Some((3, Status::Inspection)),
            _ => None,
        });
        reasons.min_by_key(|reason| reason.0).map_or(Status::Repair, |reason| reason.1)
    }

    /// Takes the aircraft at `place` out of the ready pool.
    #[inline]
    pub fn take_ready(&mut self, fleet: FleetId, place: usize) -> Option<Tail> {
        let ready = &mut self.fleets[fleet].ready;
        let tail = if place == 0 { ready.pop_front() } else { ready.remove(place) }?;
        self.aircraft[tail].in_ready_pool = false;
        Some(tail)
    }

    /// A lost aircraft takes its squawks and hidden faults with it.
    pub fn lose(&mut self, tail: Tail) {
        self.clear_write_ups(tail);
        let aircraft = &mut self.aircraft[tail];
        aircraft.airborne_faults.clear();
        (aircraft.duty, aircraft.touchdown) = (Duty::Lost, None);
        if let Some(days) = self.model.settings.fleets[aircraft.fleet].replacement_days {
            self.calendar.schedule(self.now + u64::from(days) * DAY, Event::AircraftArrives(tail));
        }
        self.settle(tail);
    }

    pub fn replacement_arrives(&mut self, tail: Tail) {
        let clocks = self.inspection_clocks(self.aircraft[tail].fleet, 0.0, None);
        let aircraft = &mut self.aircraft[tail];
        (aircraft.duty, aircraft.clocks, aircraft.flown) = (Duty::Free, clocks, 0);
        (aircraft.configuration, aircraft.standing_since) = (0, self.now);
        self.settle(tail);
    }
}
