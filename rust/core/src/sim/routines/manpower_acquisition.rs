//! Manpower acquisition (§ 2.4.6.1): a task starts when its whole crew and its equipment are free,
//! and takes them all at once. Tasks are served by priority, and then in order of arrival; one
//! that cannot start holds nothing, and does not hold up a later one that can.
//!
//! Here pools are only counted. Where people are followed by name, `manpower_assessment` picks them.

use super::prelude::*;

impl State<'_> {
    /// Asks for the people and equipment of a job's current task.
    #[inline(always)]
    pub fn request(&mut self, job: JobId) {
        let Job { need, priority, rank, task, .. } = self.jobs[job];
        if priority == Priority::Squawk && !self.may_go_on(job) {
            return self.defer(job);
        }
        if self.queues[need].limited.is_empty() {
            return self.start(job);
        }
        self.note_job(Note::Queue, job, task);
        self.tickets_issued += 1;
        let own = &mut self.jobs[job];
        own.ticket = (priority as u64) << 60 | u64::from(rank) << 52 | self.tickets_issued;
        (own.stage, own.since) = (Stage::Queued, self.now);
        if let Some(earlier) = self.newcomer.replace(job) {
            self.join_queue(earlier);
        }
    }

    fn join_queue(&mut self, job: JobId) {
        self.enqueue(job);
        self.stir(self.jobs[job].need);
    }

    #[inline(always)]
    fn enqueue(&mut self, job: JobId) {
        let Job { need, ticket, .. } = self.jobs[job];
        self.queues[need].push(ticket, job);
        self.count_wanted(need, 1);
    }

    #[inline(always)]
    fn count_wanted(&mut self, need: NeedId, change: i32) {
        for &(pool, _) in &self.queues[need].limited {
            self.pools[pool].wanted_by = self.pools[pool].wanted_by.wrapping_add_signed(change);
        }
    }

    #[inline(always)]
    fn stir(&mut self, need: NeedId) {
        let queue = &mut self.queues[need];
        if !queue.stirred && queue.first.is_some() {
            queue.stirred = true;
            self.stirred.push(need);
        }
    }

    /// Has the next dispatch look at every queue that a pool can serve.
    #[inline]
    pub fn stir_users(&mut self, pool: PoolId) {
        self.model.users[pool].iter().for_each(|&need| self.stir(need));
    }

    #[inline(always)]
    pub fn start_waiting_tasks(&mut self) {
        // Most often one task asks, and it passes through a queue only if it has to wait.
        if let Some(job) = self.newcomer.take() {
            if !self.stirred.is_empty() {
                self.serve_queues(self.jobs[job].ticket);
            }
            match self.try_to_start(job) {
                Ok(()) => {}
                Err(_) if self.by_name => self.join_queue(job),
                Err(pool) => {
                    self.queues[self.jobs[job].need].blocker = pool;
                    self.enqueue(job);
                }
            }
        }
        if !self.stirred.is_empty() {
            self.serve_queues(u64::MAX);
        }
        if self.roster.recalled_idle > 0 {
            self.dismiss_recalled();
        }
    }

    /// Serves the waiting tasks whose tickets come before `limit`.
    #[inline(always)]
    fn serve_queues(&mut self, limit: u64) {
        loop {
            let firsts = self
                .stirred
                .iter()
                .enumerate()
                .map(|(place, &need)| (self.queues[need].first, place));
            let Some((first, place)) = firsts.min_by_key(|(first, _)| first.map(|first| first.0))
            else {
                return;
            };
            let need = self.stirred[place];
            if let Some((ticket, job)) = first {
                if ticket >= limit {
                    return;
                }
                let is_void =
                    self.jobs[job].ticket != ticket || self.jobs[job].stage != Stage::Queued;
                let attempt = if is_void { Ok(()) } else { self.try_to_start(job) };
                if let Err(pool) = attempt {
                    self.queues[need].blocker = pool;
                    if self.by_name && self.find_more_people(job) {
                        continue;
                    }
                } else {
                    self.count_wanted(need, -1);
                    if self.queues[need].advance() {
                        continue;
                    }
                }
            }
            // Starting a task frees nothing, so a queue that is blocked stays so in this dispatch.
            self.queues[need].stirred = false;
            self.stirred.swap_remove(place);
        }
    }

    /// Starts a waiting task, or names a pool that is short.
    #[inline(always)]
    fn try_to_start(&mut self, job: JobId) -> Result<(), PoolId> {
        if self.by_name {
            return self.start_by_name(job);
        }
        let demands = &self.queues[self.jobs[job].need].limited;
        if let Some(&(pool, _)) =
            demands.iter().find(|&&(pool, count)| self.pools[pool].free < count)
        {
            return Err(pool);
        }
        demands.iter().for_each(|&(pool, count)| self.pools[pool].free -= count);
        self.book_wait(job);
        self.start(job);
        Ok(())
    }

    /// Starts a task that has all that it needs.
    #[inline(always)]
    pub fn start(&mut self, job: JobId) {
        self.note_job(Note::Start, job, self.jobs[job].task);
        (self.jobs[job].stage, self.jobs[job].since) = (Stage::Working, self.now);
        self.work_on(job);
    }

    /// Has a job's crew work until its `work` is done.
    #[inline(always)]
    pub fn work_on(&mut self, job: JobId) {
        let work = self.jobs[job].work;
        let time = if self.by_name { scaled(work, self.roster.crews[job].pace) } else { work };
        self.set_timer(job, time);
    }

    #[inline(always)]
    pub fn finish_task(&mut self, job: JobId) {
        self.ledger.labour.count(self.jobs[job].labour_row as usize, OfLabour::Tasks);
        self.stop_work(job, Note::End);
    }

    /// Releases a job's people and equipment.
    #[inline(always)]
    pub fn stop_work(&mut self, job: JobId, why: Note) {
        self.note_job(why, job, self.jobs[job].task);
        self.book_work(job);
        self.jobs[job].stage = Stage::Idle;
        if self.by_name {
            return self.release_by_name(job);
        }
        let (need, mut wanted) = (self.jobs[job].need, 0);
        for &(pool, count) in &self.queues[need].limited {
            self.pools[pool].free += count;
            wanted += self.pools[pool].wanted_by;
        }
        if wanted > 0 {
            self.model.settings.needs[need]
                .limited
                .iter()
                .for_each(|&(pool, _)| self.stir_users(pool));
        }
    }

    /// Takes a job out of its queue, its delay or its work. It keeps what is done of its task.
    #[inline(never)]
    pub fn withdraw(&mut self, job: JobId) {
        match self.jobs[job].stage {
            Stage::Working => {
                let pace = if self.by_name { self.roster.crews[job].pace } else { 1.0 };
                self.jobs[job].work = scaled(self.jobs[job].until - self.now, 1.0 / pace);
                self.stop_work(job, Note::Pause);
            }
            Stage::Queued => {
                self.book_wait(job);
                self.newcomer = self.newcomer.filter(|&newcomer| newcomer != job);
                self.stir(self.jobs[job].need);
            }
            _ => {}
        }
        (self.jobs[job].stage, self.jobs[job].timer) = (Stage::Idle, 0);
    }

    /// Stops a task whose crew is lost to it. It waits again, in its old place.
    pub fn interrupt(&mut self, job: JobId) {
        self.withdraw(job);
        self.note_job(Note::Queue, job, self.jobs[job].task);
        let own = &mut self.jobs[job];
        own.ticket = (own.priority as u64) << 60 | own.ticket & (u64::MAX >> 4);
        (own.stage, own.since) = (Stage::Queued, self.now);
        self.join_queue(job);
    }
}
