//! Data compilation (§ 2.4.11): time spent goes into the ledger when a state ends, and whenever
//! a period of measurement does.

use crate::sim::calendar::Event;
use crate::sim::ids::{JobId, PartId, Tail};
use crate::sim::ledger::*;
use crate::sim::state::{Priority, Stage, State};
use crate::sim::time::DAY;

impl State<'_> {
    pub fn midnight(&mut self) {
        self.calendar.schedule(self.now + DAY, Event::Midnight);
        let settings = &self.model.settings;
        let Some(days_done) = (self.now / DAY).checked_sub(settings.warmup_days.into()) else {
            return;
        };
        self.aircraft.indices().for_each(|tail| self.book_status(tail));
        if days_done == 0 {
            self.book_everything();
            self.ledger = Ledger::new(self.model);
            return;
        }
        self.ledger.today += 1;
        for quarter in
            (0..4).filter(|q| (u64::from(settings.days) * (q + 1)).div_ceil(4) == days_done)
        {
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
        for job in (0..self.jobs.places()).map(JobId::new) {
            match self.jobs[job].stage {
                Stage::Working => self.book_work(job),
                Stage::Queued => self.book_wait(job),
                Stage::Idle => {}
            }
        }
        for (queue, need) in self.queues.iter_mut().zip(&self.model.settings.needs) {
            for &(pool, count) in need.limited.iter().chain(&need.unlimited) {
                self.ledger.pool.add(pool, OfPool::WorkedHours, f64::from(count) * queue.worked);
                self.ledger.pool.add(pool, OfPool::QueueHours, queue.waited);
            }
            (queue.worked, queue.waited) = (0.0, 0.0);
        }
        self.shelves.indices().for_each(|part| self.book_backorders(part, 0));
        for (id, pool) in self.pools.iter_mut_enumerated() {
            self.ledger.pool.add(id, OfPool::PresentHours, pool.present.shift(self.now, 0));
        }
    }

    #[inline]
    pub fn book_status(&mut self, tail: Tail) {
        let aircraft = &mut self.aircraft[tail];
        let time = (self.now - aircraft.status_since) as i64 as f64;
        aircraft.status_since = self.now;
        self.ledger.status.add(tail, aircraft.status, time);
        self.ledger.add_today(OfDay::PossessedHours, time);
        match aircraft.status {
            Status::Standing => {}
            Status::Flying => self.ledger.add_today(OfDay::FlyingHours, time),
            Status::Repair => self.ledger.add_today(OfDay::NormHours, time),
            Status::Nors => self.ledger.add_today(OfDay::NorsHours, time),
        }
    }

    #[inline(always)]
    pub fn book_work(&mut self, job: JobId) {
        let job = &mut self.jobs[job];
        let time = (self.now - std::mem::replace(&mut job.since, self.now)) as i64 as f64;
        let queue = &mut self.queues[job.need];
        queue.worked += time;
        self.ledger.labour.add(job.labour_row as usize, OfLabour::ManHours, queue.crew * time);
        self.ledger.labour.add(job.labour_row as usize, OfLabour::ElapsedHours, time);
    }

    /// A grounding task's wait is laid to the pool that its queue last lacked.
    #[inline(always)]
    pub fn book_wait(&mut self, job: JobId) {
        let job = &mut self.jobs[job];
        let time = (self.now - std::mem::replace(&mut job.since, self.now)) as i64 as f64;
        let queue = &mut self.queues[job.need];
        queue.waited += time;
        let delay = if job.priority == Priority::Grounding { time } else { 0.0 };
        self.ledger.pool.add(queue.blocker, OfPool::DelayHours, delay);
    }

    #[inline]
    pub fn book_backorders(&mut self, part: PartId, change: i32) {
        let owed = self.shelves[part].backorders.shift(self.now, change);
        self.ledger.part.add(part, OfPart::BackorderHours, owed);
    }
}
