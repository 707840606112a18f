//! Scheduled inspection (§ 2.4.4.2, 3.1.2.2).
//!
//! An inspection that is due begins as soon as the aircraft has no sortie, grounds it, and runs
//! beside its repairs. A depot overhaul and an inspection after maintenance wait until nothing
//! else grounds it. What an inspection finds is raised at its end.

use super::prelude::*;
use crate::sim::settings::Inspection;

impl<'m> State<'m> {
    pub fn inspection(&self, fleet: FleetId, clock: usize) -> &'m Inspection {
        &self.model.settings.inspections[self.model.settings.fleets[fleet].inspections[clock]]
    }

    /// The clocks of an aircraft that is `age`, from 0 to 1, of the way to each inspection, unless
    /// its total flight time says otherwise.
    pub fn inspection_clocks(&self, fleet: FleetId, age: f64, flown: Option<Ticks>) -> Vec<Clock> {
        let clocks = (0..self.model.settings.fleets[fleet].inspections.len()).map(|clock| {
            let inspection = self.inspection(fleet, clock);
            let flown = |interval| flown.map_or(scaled(interval, age), |flown| flown % interval);
            Clock {
                flown: inspection.every_flight_hours.map_or(0, |hours| flown(ticks(hours))),
                days: inspection.every_days.map_or(0, |days| (f64::from(days) * age + 1e-9) as u32),
                last_done: self.now,
                ..Clock::default()
            }
        });
        clocks.collect()
    }

    /// Counts the last flight. Returns whether a calendar or flight-hour inspection is due.
    pub fn advance_clocks(&mut self, tail: Tail) -> bool {
        let mut is_due = false;
        for number in 0..self.aircraft[tail].clocks.len() {
            let inspection = self.inspection(self.aircraft[tail].fleet, number);
            let aircraft = &mut self.aircraft[tail];
            let clock = &mut aircraft.clocks[number];
            clock.flown += aircraft.sortie.length;
            // Hours flown past the mark count towards the next, so that the marks do not drift.
            if let Some(interval) = inspection.every_flight_hours.map(ticks)
                && clock.flown >= interval
            {
                (clock.flown, clock.days, clock.due) = (clock.flown % interval, 0, true);
            }
            is_due |= clock.due && inspection.is_scheduled();
        }
        is_due
    }

    /// For each of a fleet's aircraft, the flight time left until its most frequent flight-hour
    /// inspection; and that inspection's interval.
    pub fn time_to_inspection(&self, fleet: FleetId) -> Option<(Vec<Ticks>, Ticks)> {
        let clocks = 0..self.model.settings.fleets[fleet].inspections.len();
        let intervals = clocks.filter_map(|clock| {
            Some((ticks(self.inspection(fleet, clock).every_flight_hours?), clock))
        });
        let (interval, clock) = intervals.min()?;
        let left = self.fleets[fleet]
            .tails()
            .map(|tail| interval.saturating_sub(self.aircraft[tail].clocks[clock].flown));
        Some((left.collect(), interval))
    }

    pub fn require_inspection_after_maintenance(&mut self, tail: Tail) {
        for clock in 0..self.aircraft[tail].clocks.len() {
            self.aircraft[tail].clocks[clock].due |=
                self.inspection(self.aircraft[tail].fleet, clock).after_maintenance;
        }
    }

    pub fn begin_due_inspections(&mut self, tail: Tail) {
        if self.aircraft[tail].is_at_depot {
            return;
        }
        for waits in [false, true] {
            for number in 0..self.aircraft[tail].clocks.len() {
                let aircraft = &self.aircraft[tail];
                if !aircraft.clocks[number].due || aircraft.clocks[number].open {
                    continue;
                }
                let inspection = self.inspection(aircraft.fleet, number);
                if waits == (inspection.depot || inspection.after_maintenance)
                    && (!waits || aircraft.is_up())
                {
                    self.begin_inspection(tail, number, inspection);
                }
            }
        }
    }

    fn begin_inspection(&mut self, tail: Tail, number: usize, inspection: &Inspection) {
        if inspection.depot {
            self.aircraft[tail].is_at_depot = true;
            self.clear_write_ups(tail);
            self.ledger.tail.count(tail, OfTail::DepotVisits);
        }
        let aircraft = &mut self.aircraft[tail];
        let clock = &mut aircraft.clocks[number];
        (clock.due, clock.open, clock.last_done) = (false, true, self.now);
        if inspection.idle_hours.is_some() {
            clock.flown = 0;
        }
        let key = aircraft.next_key(Occasion::Inspection);
        self.open_task(
            tail,
            key,
            Purpose::Inspection { clock: number as u8 },
            Priority::Grounding,
            inspection.task,
        );
    }

    pub fn inspection_ends(&mut self, job: JobId, clock: usize) {
        let Job { tail, key, .. } = self.jobs[job];
        let (model, fleet) = (self.model, self.aircraft[tail].fleet);
        let id = model.settings.fleets[fleet].inspections[clock];
        let inspection = &model.settings.inspections[id];
        self.ledger.tail.count(tail, OfTail::Inspections);
        self.aircraft[tail].clocks[clock].open = false;
        if inspection.depot {
            // The overhaul stands for whatever fell due meanwhile.
            self.aircraft[tail].is_at_depot = false;
            self.aircraft[tail].clocks.iter_mut().for_each(|clock| clock.due = false);
        }
        self.aircraft[tail].needs_test_flight |=
            Luck::TestFlight.of(key).happens(inspection.p_test_flight);

        let found = match inspection {
            Inspection { idle_hours: Some(_), .. } => OfTail::FoundDaily,
            Inspection { every_flight_hours: Some(_), .. } => OfTail::FoundFlightHour,
            Inspection { every_days: Some(_), .. } => OfTail::FoundCalendar,
            _ => OfTail::FoundAfterMaintenance,
        };
        let covers = inspection.covers.as_deref();
        if inspection.is_scheduled() {
            self.uncover(tail, Check::Inspection, covers, found);
        } else if inspection.idle_hours.is_some() {
            self.uncover(tail, Check::Daily, covers, found);
        }
        self.stress_on_the_ground(tail, inspection.run, found);

        let mut stream = Luck::Findings.of(key).stream();
        for &outcome in &inspection.replaces {
            self.open_action(
                tail,
                Fault { outcome, key: stream.key() },
                Priority::Grounding,
                found,
            );
        }
        // A Poisson number of findings: the arrivals of a unit-rate process up to their mean.
        let (mut elapsed, failures) =
            (stream.exponential(), model.findings[id].as_ref().unwrap_or(&model.failures[fleet]));
        while elapsed < inspection.findings {
            let (outcome, key) = failures.pick(&mut stream);
            self.raise(tail, Fault { outcome, key }, found);
            elapsed += stream.exponential();
        }
        self.release(job);
    }
}

impl Inspection {
    fn is_scheduled(&self) -> bool {
        self.every_flight_hours.is_some() || self.every_days.is_some()
    }
}
