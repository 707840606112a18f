//! Cannibalization (§ 2.4.7, 3.1.8.2).
//!
//! By tail: an aircraft that lacks just one part takes it from the hangar queen. That is the
//! aircraft of its fleet that has the part and is projected to be down longest, among those that
//! wait for parts or whose inspection outlasts the wait for this one. The donor then waits for the
//! part instead. By chance, for a concept aircraft: the part is found with no donor named.

use super::prelude::*;

impl State<'_> {
    pub fn cannibalize_for(&mut self, tail: Tail) {
        if !self.model.settings.repair.cannibalize || self.aircraft[tail].short != 1 {
            return;
        }
        // A donor's own hole is left for supply to fill, or it would only be passed around.
        let wants_donor = |&job: &JobId| {
            self.jobs[job].partner.is_none() && self.jobs[job].purpose != Purpose::Refit
        };
        let Some(receiver) = self.holes(tail).find(wants_donor) else { return };
        let Some(part) = self.part_of(receiver) else { return };
        let Job { key, outcome, until, .. } = self.jobs[receiver];
        let task = self.model.sequels[outcome].rob;
        // Nothing is gained if supply should be as quick, or if the aircraft is down anyway.
        let expected =
            if until > self.now { until } else { self.now + self.model.parts[part].resupply };
        if Some(expected)
            <= self.down_anyway_until(tail).max(Some(self.now + self.model.mean(task)))
        {
            return;
        }
        let Some(donor) = self.hangar_queen(tail, part, expected) else { return };

        let job = self.open_task(
            donor,
            Luck::Cannibalize.of(key),
            Purpose::Rob,
            Priority::Grounding,
            task,
        );
        (self.jobs[job].outcome, self.jobs[job].partner) = (outcome, Some(receiver));
        self.jobs[receiver].partner = Some(job);
        self.jobs[receiver].until = self.now + self.model.mean(task);
        self.book_cannibalization(job, tail, part);
        self.settle(donor);
    }

    fn hangar_queen(&self, receiver: Tail, part: PartId, part_expected: Ticks) -> Option<Tail> {
        let can_give = |&tail: &Tail| {
            let aircraft = &self.aircraft[tail];
            if tail == receiver || aircraft.is_up() || aircraft.duty != Duty::Free {
                return false;
            }
            let stays_down = self.holes(tail).any(|hole| self.jobs[hole].partner.is_none())
                || (aircraft.status == Status::Inspection
                    && self.projected_up(tail) >= part_expected);
            let in_doubt = aircraft.jobs.iter().filter(|&&job| self.part_of(job) == Some(part));
            stays_down
                && !aircraft.is_at_depot
                && (in_doubt.count() as u32) < self.model.parts[part].qpa
        };
        let donors = self.fleets[self.aircraft[receiver].fleet].tails().filter(can_give);
        donors.min_by_key(|&tail| std::cmp::Reverse(self.projected_up(tail)))
    }

    /// If the receiver has had a part from supply meanwhile, the unit goes back in.
    pub fn donor_robbed(&mut self, job: JobId) {
        let Job { tail, outcome, partner, .. } = self.jobs[job];
        self.jobs[job].purpose = Purpose::Refit;
        self.take_up(job, self.model.sequels[outcome].refit, 1);
        if let (Some(receiver), Some(part)) = (partner, self.part_of(job)) {
            self.backorder(job, part);
            self.deliver(receiver, part);
        } else {
            self.request(job);
        }
        self.settle(tail);
    }

    /// Returns whether the job has found a part. The unnamed donor is owed one.
    pub fn borrow_by_chance(&mut self, job: JobId, part: PartId) -> bool {
        let Job { tail, outcome, key, priority, .. } = self.jobs[job];
        if priority != Priority::Grounding
            || !self.model.befalls(outcome, key, Luck::Cannibalize, |c| c.cannibalize)
        {
            return false;
        }
        self.book_cannibalization(job, tail, part);
        let debt = self.open_job(tail, key, Purpose::WriteOff, Priority::Shop);
        self.jobs[debt].outcome = outcome;
        self.backorder(debt, part);
        self.jobs[job].purpose = Purpose::Borrow;
        self.take_up(job, self.model.sequels[outcome].rob, Luck::Again as u8);
        self.request(job);
        true
    }

    pub fn part_borrowed(&mut self, id: JobId) {
        let exchange =
            self.model.outcomes[self.jobs[id].outcome].tasks[usize::from(Outcome::EXCHANGE)];
        self.take_up(id, exchange, Outcome::EXCHANGE);
        let job = &mut self.jobs[id];
        (job.purpose, job.work) = (Purpose::Install, job.second_half);
        self.request(id);
    }

    fn book_cannibalization(&mut self, job: JobId, receiver: Tail, part: PartId) {
        self.note_job(Note::Cannibalize, job, part);
        self.ledger.tail.count(receiver, OfTail::Cannibalizations);
        self.ledger.part.count(part, OfPart::Cannibalizations);
    }
}
