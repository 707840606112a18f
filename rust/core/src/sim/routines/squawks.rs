//! Squawks (§ 2.4.3.2, 2.4.8): noncritical actions, with which an aircraft still flies.
//!
//! They are worked on outside the flying day, or while the aircraft is down anyway. The work stops
//! when the aircraft gets a duty, and keeps its progress. Past the fleet's limit, the oldest
//! squawks ground the aircraft until they are cleared.

use super::prelude::*;

impl State<'_> {
    /// Work that has begun goes on into the flying day, for as long as the aircraft has no duty.
    pub fn may_go_on(&mut self, job: JobId) -> bool {
        let Job { tail, is_begun, .. } = self.jobs[job];
        self.jobs[job].is_begun =
            self.can_work_on_squawks(tail) || (is_begun && self.aircraft[tail].duty == Duty::Free);
        self.jobs[job].is_begun
    }

    fn can_work_on_squawks(&self, tail: Tail) -> bool {
        let aircraft = &self.aircraft[tail];
        let is_flying_day =
            self.model.settings.fleets[aircraft.fleet].flying_day.contains(self.now);
        aircraft.duty == Duty::Free && (!aircraft.is_up() || !is_flying_day)
    }

    pub fn has_squawk_in_hand(&self, tail: Tail) -> bool {
        let is_in_hand = |job: &Job| {
            job.priority == Priority::Squawk && matches!(job.stage, Stage::Queued | Stage::Working)
        };
        self.aircraft[tail].jobs.iter().any(|&job| is_in_hand(&self.jobs[job]))
    }

    /// Oldest first.
    fn squawks_of(&self, tail: Tail) -> smallvec::SmallVec<[JobId; 16]> {
        let jobs = self.aircraft[tail].jobs.iter().copied();
        let mut squawks: smallvec::SmallVec<_> =
            jobs.filter(|&job| self.jobs[job].priority == Priority::Squawk).collect();
        squawks.sort_unstable_by_key(|&job| self.jobs[job].serial);
        squawks
    }

    pub fn defer(&mut self, job: JobId) {
        self.note_job(Note::Defer, job, 0usize);
        self.jobs[job].stage = Stage::Deferred;
    }

    #[inline]
    pub fn suspend_squawks(&mut self, tail: Tail) {
        if self.aircraft[tail].squawks == 0 {
            return;
        }
        for job in self.squawks_of(tail) {
            if matches!(self.jobs[job].stage, Stage::Queued | Stage::Working) {
                self.withdraw(job);
                self.defer(job);
            }
        }
    }

    pub fn resume_squawks(&mut self, tail: Tail) {
        if self.aircraft[tail].squawks > 0 && self.can_work_on_squawks(tail) {
            for job in self.squawks_of(tail) {
                if self.jobs[job].stage == Stage::Deferred {
                    self.request(job);
                }
            }
        }
    }

    /// Enough squawks become grounding to get within the limit, and at least the fleet's least
    /// number. Those that wait for a part are chosen last.
    pub fn enforce_squawk_limit(&mut self, tail: Tail) {
        let aircraft = &self.aircraft[tail];
        let fleet = &self.model.settings.fleets[aircraft.fleet];
        let excess = fleet.squawk_limit.map_or(0, |limit| aircraft.squawks.saturating_sub(limit));
        if excess == 0 {
            return;
        }
        let mut squawks = self.squawks_of(tail);
        squawks.sort_by_key(|&job| self.jobs[job].stage == Stage::AwaitingPart);
        for job in squawks.into_iter().take(excess.max(fleet.squawks_cleared) as usize) {
            self.note_job(Note::Ground, job, 0usize);
            let stage = self.jobs[job].stage;
            if stage == Stage::Queued {
                self.withdraw(job);
            }
            self.count_job(job, -1);
            self.jobs[job].priority = Priority::Grounding;
            self.count_job(job, 1);
            match stage {
                Stage::Queued | Stage::Deferred => self.request(job),
                Stage::AwaitingPart => self.count_hole(job, 1),
                _ => {}
            }
        }
        self.cannibalize_for(tail);
    }

    /// Closes an aircraft's squawks undone, and forgets its hidden faults.
    pub fn clear_write_ups(&mut self, tail: Tail) {
        for job in self.squawks_of(tail) {
            if self.jobs[job].stage == Stage::AwaitingPart {
                self.write_off(job);
            } else {
                self.withdraw(job);
                self.close_job(job);
            }
        }
        for faults in &mut self.aircraft[tail].hidden_faults {
            self.hidden_faults -= faults.drain(..).count();
        }
    }
}
