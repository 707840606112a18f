//! Data compilation (§ 2.4.11): time spent goes into the ledger when a state ends, and whenever
//! a period of measurement does.

use super::manpower_control::Presence;
use super::prelude::*;

impl State<'_> {
    pub fn midnight(&mut self) {
        self.calendar.schedule(self.now + DAY, Event::Midnight);
        if let Ok(days_done) = u64::try_from(self.model.day(self.now) - 1) {
            self.close_day(days_done);
            if days_done == u64::from(self.model.settings.days) {
                return;
            }
        }
        self.stand_down_reserves();
    }

    fn close_day(&mut self, days_done: u64) {
        self.aircraft.indices().for_each(|tail| self.book_status(tail));
        if days_done == 0 {
            self.book_everything();
            self.ledger = Ledger::new(self.model);
            return;
        }
        self.ledger.today += 1;
        let days = u64::from(self.model.settings.days);
        for quarter in (0..4).filter(|quarter| (days * (quarter + 1)).div_ceil(4) == days_done) {
            self.book_everything();
            for pool in self.pools.indices() {
                let so_far = *self.ledger.pool.cell(pool, OfPool::QueueHours);
                self.ledger.quarter.add(
                    4 * pool.index() + quarter as usize,
                    OfQuarter::QueueHours,
                    so_far,
                );
            }
        }
    }

    fn book_everything(&mut self) {
        let settings = &self.model.settings;
        for job in (0..self.jobs.places()).map(JobId::new) {
            match self.jobs[job].stage {
                Stage::Working => self.book_work(job),
                Stage::Queued => self.book_wait(job),
                Stage::AwaitingPart => self.book_part_wait(job),
                _ => {}
            }
        }
        for (queue, need) in self.queues.iter_mut().zip(&settings.needs) {
            for &(pool, _) in need.limited.iter().chain(&need.unlimited) {
                self.ledger.pool.add(pool, OfPool::TaskHours, queue.worked);
                self.ledger.pool.add(pool, OfPool::QueueHours, queue.waited);
            }
            // Those followed by name are booked one by one.
            let counted = if settings.by_name { &[][..] } else { &need.limited };
            for &(pool, count) in counted.iter().chain(&need.unlimited) {
                let row = pool.index() * settings.work_types + need.work_type;
                self.ledger.work.add(row, OfWork::WorkedHours, f64::from(count) * queue.worked);
            }
            (queue.worked, queue.waited) = (0.0, 0.0);
        }
        for part in self.shelves.indices() {
            if !self.shelves[part].waiting.is_empty() {
                self.book_backorders(part, 0, 0);
            }
        }
        for (id, pool) in self.pools.iter_mut_enumerated() {
            self.ledger.pool.add(id, OfPool::PresentHours, pool.present.shift(self.now, 0));
        }
    }

    #[inline(always)]
    pub fn book_status(&mut self, tail: Tail) {
        let aircraft = &mut self.aircraft[tail];
        let time = since(&mut aircraft.status_since, self.now);
        self.ledger.status.add(tail, aircraft.status, time);
        self.ledger.day_status.add(self.ledger.today, aircraft.status, time);
    }

    #[inline(always)]
    pub fn book_takeoff(&mut self, tail: Tail, flight: FlightId) {
        let (flight, ledger) = (&self.flights[flight], &mut self.ledger);
        ledger.tail.count(tail, OfTail::SortiesFlown);
        ledger.add_today(OfDay::SortiesFlown, 1.0);
        ledger.mission.count(flight.mission, OfMission::SortiesFlown);
        if self.now > flight.called {
            ledger.mission.add(
                flight.mission,
                OfMission::ResponseHours,
                (self.now - flight.called) as f64,
            );
            ledger.mission.add(
                flight.mission,
                OfMission::SortiesLate,
                (self.now > flight.due).into(),
            );
            ledger.mission.add(
                flight.mission,
                OfMission::LateHours,
                (self.now - flight.due) as f64,
            );
        }
    }

    #[inline(always)]
    pub fn book_landing(&mut self, tail: Tail, mission: MissionId) {
        let (aircraft, ledger) = (&self.aircraft[tail], &mut self.ledger);
        let Sortie { worst, failed, damage, turned_back_by_damage, .. } = aircraft.sortie;
        ledger.tail.count(tail, OfTail::SortiesLanded);
        let is_clean = aircraft.airborne_faults.is_empty() & damage.is_none();
        ledger.tail.add(tail, OfTail::SortiesWithoutActions, is_clean.into());
        if worst >= Consequence::AirAbort {
            ledger.mission.add(mission, OfMission::SortiesFailed, failed.into());
            ledger.mission.add(mission, OfMission::CombatAborts, turned_back_by_damage.into());
            let causes = aircraft
                .airborne_faults
                .iter()
                .filter(|&&f| self.model.consequence(f) >= Consequence::AirAbort);
            ledger.tail.add(
                tail,
                OfTail::AirAbortActions,
                if worst == Consequence::Loss { 0.0 } else { causes.count() as f64 },
            );
        }
    }

    /// From touchdown to ready (§ 3.2.8).
    #[inline(always)]
    pub fn book_turn(&mut self, tail: Tail) {
        if let Some(mut touchdown) = self.aircraft[tail].touchdown.take() {
            let time = since(&mut touchdown, self.now);
            self.ledger.tail.count(tail, OfTail::Turns);
            self.ledger.tail.add(tail, OfTail::TurnHours, time);
            let longest = self.ledger.tail.cell(tail, OfTail::LongestTurnHours);
            *longest = longest.max(time);
        }
    }

    #[inline(always)]
    pub fn book_work(&mut self, id: JobId) {
        let job = &mut self.jobs[id];
        let (time, row) = (since(&mut job.since, self.now), job.labour_row as usize);
        let queue = &mut self.queues[job.need];
        queue.worked += time;
        self.ledger.labour.add(row, OfLabour::ManHours, queue.crew * time);
        self.ledger.labour.add(row, OfLabour::ElapsedHours, time);
        if self.by_name {
            self.book_crew(id, time);
        }
    }

    #[inline(never)]
    fn book_crew(&mut self, job: JobId, time: f64) {
        let (crew, job, settings) =
            (&self.roster.crews[job], &self.jobs[job], &self.model.settings);
        let ledger = &mut self.ledger;
        ledger.labour.add(job.labour_row as usize, OfLabour::ManHours, crew.extra * time);
        for unit in crew.members.iter().map(|&unit| &self.roster.units[unit]) {
            let row = unit.pool.index() * settings.work_types + settings.needs[job.need].work_type;
            ledger.work.add(row, OfWork::WorkedHours, time);
            match unit.presence {
                Presence::Overtime => ledger.pool.add(unit.pool, OfPool::OvertimeHours, time),
                Presence::Recalled => ledger.work.add(row, OfWork::RecallHours, time),
                _ => {}
            }
            if unit.role != unit.pool {
                ledger.pool.add(unit.pool, OfPool::OutOfSkillHours, time);
                ledger.pool.add(unit.role, OfPool::SupportedHours, time);
            }
        }
    }

    /// An urgent task's wait is laid to the pool that its queue last lacked.
    #[inline(always)]
    pub fn book_wait(&mut self, job: JobId) {
        let job = &mut self.jobs[job];
        if job.since == self.now {
            return;
        }
        let time = since(&mut job.since, self.now);
        let queue = &mut self.queues[job.need];
        queue.waited += time;
        let only_if = |condition: bool| if condition { time } else { 0.0 };
        self.ledger.pool.add(queue.blocker, OfPool::DelayHours, only_if(job.priority.is_urgent()));
        self.ledger.tail.add(
            job.tail,
            OfTail::AwaitingPeopleHours,
            only_if(job.priority != Priority::Shop),
        );
    }

    pub fn book_part_wait(&mut self, job: JobId) {
        let job = &mut self.jobs[job];
        let time = since(&mut job.since, self.now);
        if job.priority != Priority::Shop {
            self.ledger.tail.add(job.tail, OfTail::AwaitingPartsHours, time);
        }
    }

    /// Books a part's waiting so far, and changes the units owed and the aircraft down for it.
    pub fn book_backorders(&mut self, part: PartId, owed: i32, down: i32) {
        let shelf = &mut self.shelves[part];
        self.ledger.part.add(part, OfPart::BackorderHours, shelf.backorders.shift(self.now, owed));
        self.ledger.part.add(part, OfPart::NorsHours, shelf.aircraft_down.shift(self.now, down));
    }
}

/// The ticks since `mark`, which moves on to `now`.
#[inline(always)]
fn since(mark: &mut Ticks, now: Ticks) -> f64 {
    (now - std::mem::replace(mark, now)) as i64 as f64
}
