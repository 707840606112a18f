//! Manpower acquisition (§ 2.4.6.1): a task starts when its whole crew and its equipment are free,
//! and takes them all at once. Tasks are served by priority, and then in order of arrival; one
//! that cannot start holds nothing, and does not hold up a later one that can.

use std::cmp::Reverse;

use crate::random::Key;
use crate::sim::calendar::Event;
use crate::sim::ids::*;
use crate::sim::ledger::OfLabour;
use crate::sim::state::{Job, Priority, Purpose, Stage, State};
use crate::sim::trace::Note;

impl State<'_> {
    pub fn muster_pools(&mut self) {
        for (pool, &size) in self.model.settings.pools.iter_enumerated() {
            self.pools[pool].free = size.unwrap_or(0);
            self.pools[pool].present.shift(0, size.unwrap_or(0) as i32);
        }
    }

    #[inline(always)]
    pub fn open_job(
        &mut self,
        tail: Tail,
        outcome: OutcomeId,
        key: Key,
        priority: Priority,
    ) -> JobId {
        self.jobs_opened += 1;
        self.jobs.insert(Job {
            serial: self.jobs_opened,
            tail,
            outcome,
            key,
            purpose: Purpose::Bench,
            priority,
            task: TaskId::new(0),
            need: NeedId::new(0),
            work: 0,
            second_half: 0,
            stage: Stage::Idle,
            since: 0,
            labour_row: 0,
        })
    }

    #[inline(always)]
    pub fn close_job(&mut self, job: JobId) {
        self.note_job(Note::Close, job, 0usize);
        self.jobs.remove(job);
    }

    /// Makes `task` the job's current one, with the draws of its `step`.
    #[inline(always)]
    pub fn take_up(&mut self, job: JobId, task: TaskId, step: u64) {
        let job = &mut self.jobs[job];
        job.task = task;
        job.labour_row =
            job.tail.raw() * self.model.settings.labours as u32 + self.model.tasks[task].labour;
        (job.work, job.need) = self.model.draw(task, job.key.child(step));
    }

    /// Asks for the people and equipment of a job's current task.
    #[inline(always)]
    pub fn request(&mut self, job: JobId) {
        let Job { need, priority, task, .. } = self.jobs[job];
        if self.queues[need].limited.is_empty() {
            return self.start(job);
        }
        self.note_job(Note::Queue, job, task);
        self.tickets_issued += 1;
        if let Some(earlier) =
            self.newcomer.replace(((priority as u64) << 60 | self.tickets_issued, job))
        {
            self.join_queue(earlier);
        }
    }

    fn join_queue(&mut self, (ticket, job): (u64, JobId)) {
        let need = self.jobs[job].need;
        (self.jobs[job].stage, self.jobs[job].since) = (Stage::Queued, self.now);
        self.queues[need].waiting.push(Reverse((ticket, job)));

        for &(pool, _) in &self.queues[need].limited {
            self.pools[pool].wanted_by += 1;
        }
        self.stir(need);
    }

    #[inline(always)]
    fn stir(&mut self, need: NeedId) {
        let queue = &mut self.queues[need];
        if !queue.stirred && !queue.waiting.is_empty() {
            queue.stirred = true;
            self.stirred.push(need);
        }
    }

    #[inline(always)]
    fn short_pool(&self, need: NeedId) -> Option<PoolId> {
        let mut demands = self.queues[need].limited.iter();
        demands.find(|&&(pool, count)| self.pools[pool].free < count).map(|demand| demand.0)
    }

    #[inline(always)]
    pub fn start_waiting_tasks(&mut self) {
        // Most often one task asks and none waits, and it need not pass through a queue.
        if let Some((ticket, job)) = self.newcomer.take() {
            if self.stirred.is_empty() && self.short_pool(self.jobs[job].need).is_none() {
                return self.start(job);
            }
            self.join_queue((ticket, job));
        }
        if !self.stirred.is_empty() {
            self.serve_queues();
        }
    }

    fn serve_queues(&mut self) {
        // Starting a task frees nothing, so a queue that is blocked stays so in this dispatch.
        while let Some((place, &need)) = self
            .stirred
            .iter()
            .enumerate()
            .max_by_key(|&(_, &need)| self.queues[need].waiting.peek())
        {
            let short = self.short_pool(need);
            if let Some(pool) = short {
                self.queues[need].blocker = pool;
            } else if let Some(Reverse((_, job))) = self.queues[need].waiting.pop() {
                self.book_wait(job);
                for &(pool, _) in &self.queues[need].limited {
                    self.pools[pool].wanted_by -= 1;
                }
                self.start(job);
            }
            if short.is_some() || self.queues[need].waiting.is_empty() {
                self.queues[need].stirred = false;
                self.stirred.swap_remove(place);
            }
        }
    }

    #[inline(always)]
    fn start(&mut self, job: JobId) {
        self.note_job(Note::Start, job, self.jobs[job].task);
        for &(pool, count) in &self.queues[self.jobs[job].need].limited {
            self.pools[pool].free -= count;
        }
        (self.jobs[job].stage, self.jobs[job].since) = (Stage::Working, self.now);
        self.schedule_end(job);
    }

    #[inline(always)]
    pub fn schedule_end(&mut self, job: JobId) {
        self.calendar.schedule(self.now + self.jobs[job].work, Event::TaskEnds(job));
    }

    #[inline(always)]
    pub fn finish_task(&mut self, job: JobId) {
        self.ledger.labour.count(self.jobs[job].labour_row as usize, OfLabour::Tasks);
        self.stop_work(job);
    }

    /// Releases a job's people and equipment.
    #[inline(always)]
    pub fn stop_work(&mut self, job: JobId) {
        self.note_job(Note::End, job, self.jobs[job].task);
        self.book_work(job);
        self.jobs[job].stage = Stage::Idle;
        let mut wanted = 0;
        for &(pool, count) in &self.queues[self.jobs[job].need].limited {
            self.pools[pool].free += count;
            wanted += self.pools[pool].wanted_by;
        }
        if wanted > 0 {
            let model = self.model;
            for &(pool, _) in &model.settings.needs[self.jobs[job].need].limited {
                model.users[pool].iter().for_each(|&need| self.stir(need));
            }
        }
    }
}
