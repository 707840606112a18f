//! Unscheduled maintenance (§ 2.4.6, 3.1.6.4): an action runs its outcome's tasks in order.
//!
//! Its verification may show that the spare was bad, which is then removed in its turn, or that
//! the repair failed, which is then done again with no new part.

use super::prelude::*;

impl State<'_> {
    #[inline]
    pub fn open_action(
        &mut self,
        tail: Tail,
        Fault { outcome, key }: Fault,
        priority: Priority,
        found: OfTail,
    ) {
        let job = self.open_job(tail, key, Purpose::Repair { step: 0 }, priority);
        self.jobs[job].outcome = outcome;
        self.ledger.tail.count(tail, found);
        if priority == Priority::Squawk {
            self.ledger.tail.count(tail, OfTail::Squawks);
        }
        self.note_job(
            if priority == Priority::Squawk { Note::Squawk } else { Note::Action },
            job,
            outcome,
        );
        if self.model.befalls(outcome, key, Luck::CrewChief, |chances| chances.crew_chief) {
            self.jobs[job].by_crew_chief = true;
            self.note_job(Note::CrewChief, job, 0usize);
            self.ledger.tail.count(tail, OfTail::CrewChiefRepairs);
        }
        let delay = if self.model.has_delays { self.delay_before_action(job) } else { 0 };
        self.take_up(job, self.model.outcomes[outcome].tasks[0], 0);
        self.begin(job, delay);
    }

    #[inline(always)]
    pub fn begin_step(&mut self, id: JobId, step: u8) {
        let outcome = &self.model.outcomes[self.jobs[id].outcome];
        if step == outcome.steps {
            return self.action_ends(id);
        }
        self.take_up(id, outcome.tasks[usize::from(step)], step);
        let job = &mut self.jobs[id];
        job.purpose = Purpose::Repair { step };
        if step == Outcome::EXCHANGE && outcome.removal.is_some() {
            job.purpose = Purpose::Remove;
            job.second_half = job.work - job.work / 2;
            job.work /= 2;
        }
        self.begin(id, 0);
        if self.jobs[id].priority == Priority::Squawk {
            self.settle(self.jobs[id].tail);
        }
    }

    /// The unit leaves for the shop. With a spare on the shelf the crew goes straight on;
    /// otherwise it is released.
    #[inline]
    pub fn unit_removed(&mut self, id: JobId) {
        let job = &mut self.jobs[id];
        (job.purpose, job.work) = (Purpose::Install, job.second_half);
        let Some(removal) = self.model.outcomes[job.outcome].removal else { return };
        self.note_job(Note::Remove, id, removal.part);
        if self.issue_spare(id, removal.part) {
            self.work_on(id);
        } else {
            self.stop_work(id, Note::End);
            self.do_without_spare(id, removal.part);
        }
        self.send_to_shop(id, removal);
    }

    #[inline]
    fn action_ends(&mut self, job: JobId) {
        if (self.model.settings.has_chances || self.by_name) && self.must_be_redone(job) {
            return self.settle(self.jobs[job].tail);
        }
        if self.model.reviews_aircraft {
            let Job { tail, outcome, key, priority, .. } = self.jobs[job];
            self.aircraft[tail].needs_test_flight |=
                self.model.befalls(outcome, key, Luck::TestFlight, |c| c.test_flight);
            if priority == Priority::Grounding {
                self.require_inspection_after_maintenance(tail);
            }
        }
        self.release(job);
    }

    #[inline(never)]
    fn must_be_redone(&mut self, job: JobId) -> bool {
        let Job { tail, outcome: id, key, .. } = self.jobs[job];
        let (model, outcome) = (self.model, &self.model.outcomes[id]);
        let is_repair = outcome.steps > Outcome::EXCHANGE;
        let bad_part =
            outcome.removal.filter(|_| model.befalls(id, key, Luck::BadPart, |c| c.bad_part));
        let has_failed =
            is_repair && self.repair_fails(job, model.chances.get(id).map_or(0.0, |c| c.rework));
        if bad_part.is_none() && !has_failed {
            return false;
        }

        self.note_job(Note::Rework, job, 0usize);
        self.jobs[job].key = Luck::Again.of(key);
        if let Some(removal) = bad_part {
            self.ledger.part.count(removal.part, OfPart::BadOnIssue);
            self.jobs[job].outcome = model.sequels[id].faulty;
            self.begin_step(job, Outcome::EXCHANGE);
        } else {
            self.ledger.tail.count(tail, OfTail::Reworks);
            self.jobs[job].purpose = Purpose::Repair { step: Outcome::EXCHANGE };
            self.take_up(job, outcome.tasks[usize::from(Outcome::EXCHANGE)], Outcome::EXCHANGE);
            self.begin(job, 0);
        }
        true
    }

    /// Whether a repair has failed, by its own chance or through a substitute who worked on it.
    pub fn repair_fails(&mut self, job: JobId, chance: f64) -> bool {
        let risk =
            if self.by_name { std::mem::take(&mut self.roster.crews[job].risk) } else { 0.0 };
        Luck::Rework.of(self.jobs[job].key).happens(1.0 - (1.0 - chance) * (1.0 - risk))
    }
}
