//! Preparation and preflight (§ 2.4.3.2).
//!
//! An assigned aircraft goes through its mission's chores in order. A grounding fault found in a
//! preflight is a ground abort. The aircraft keeps its sortie only if it is projected to be
//! repaired and prepared by take-off time.

use super::prelude::*;
use crate::sim::settings::Chore;

impl State<'_> {
    /// Begins the next chore of an assigned aircraft, or replaces one that will be too late.
    pub fn review_assigned(&mut self, tail: Tail, flight: FlightId) {
        let mission = &self.model.settings.missions[self.flights[flight].mission];
        let aircraft = &mut self.aircraft[tail];
        if aircraft.chore.is_some() {
            return;
        }
        let next = mission.preparation.get(aircraft.chores_done);
        if matches!(next, Some((Chore::Reconfigure, _)))
            && aircraft.configuration == mission.configuration
        {
            aircraft.chores_done += 1;
        }
        let chores = &mission.preparation[aircraft.chores_done..];

        if !aircraft.is_up() || aircraft.needs_test_flight {
            let preparation: Ticks = chores.iter().map(|&(_, task)| self.model.mean(task)).sum();
            let latest = self.flights[flight].due.checked_sub(preparation);
            if !latest.is_some_and(|latest| self.can_be_up_by(tail, latest)) {
                self.unassign(tail);
            }
        } else if let Some(&(chore, task)) = chores.first() {
            let key = aircraft.next_key(Occasion::Groundwork);
            let job = self.open_job(tail, key, Purpose::Chore, Priority::Launch);
            self.note_job(Note::Open, job, task);
            self.take_up(job, task, 0);
            self.jobs[job].rank = mission.priority as u8;
            self.begin(job, 0);
            self.aircraft[tail].chore = Some((chore, job));
        }
    }

    pub fn chore_ends(&mut self, job: JobId) {
        let Job { tail, task, .. } = self.jobs[job];
        self.close_job(job);
        let aircraft = &mut self.aircraft[tail];
        let (Some((chore, _)), Duty::Assigned(flight)) = (aircraft.chore.take(), aircraft.duty)
        else {
            return;
        };
        aircraft.chores_done += 1;
        let (fleet, mission) =
            (&self.model.settings.fleets[aircraft.fleet], self.flights[flight].mission);

        let (check, found, stress) = match chore {
            Chore::Preflight => {
                let stood = self.now - std::mem::replace(&mut aircraft.standing_since, self.now);
                (Check::Preflight, OfTail::FoundPreflight, scaled(stood, fleet.k_standing))
            }
            Chore::AircrewPreflight => (
                Check::Aircrew,
                OfTail::FoundAircrew,
                scaled(self.model.mean(task), fleet.k_aircrew_preflight),
            ),
            Chore::Reconfigure | Chore::Service | Chore::Ordnance => {
                if chore == Chore::Reconfigure {
                    aircraft.configuration = self.model.settings.missions[mission].configuration;
                }
                return self.settle(tail);
            }
        };
        self.stress_on_the_ground(tail, stress, found);
        self.uncover(tail, check, None, found);
        self.enforce_squawk_limit(tail);
        if !self.aircraft[tail].is_up() {
            self.note(Note::GroundAbort, Some(tail), mission);
            self.ledger.mission.count(mission, OfMission::GroundAborts);
            self.ledger.tail.add(
                tail,
                OfTail::GroundAbortActions,
                self.aircraft[tail].grounding.into(),
            );
        }
        self.settle(tail);
    }
}
