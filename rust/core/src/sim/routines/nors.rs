//! NORS (§ 2.4.7, 3.1.8.1): spares on the shelf, and jobs that wait for one.
//!
//! An arriving part goes to the aircraft that it frees soonest: one that lacks nothing else, or
//! else the one whose other parts and inspections should be in first. Ties go to the longest waiting.

use super::prelude::*;

impl State<'_> {
    /// Takes a spare off the shelf, if there is one. A part with no stock level is out by chance,
    /// and one is then ordered.
    #[inline(always)]
    pub fn issue_spare(&mut self, job: JobId, part: PartId) -> bool {
        self.ledger.part.count(part, OfPart::Demands);
        if self.model.parts[part].stock.is_some() {
            let Some(left) = self.shelves[part].stock.checked_sub(1) else { return false };
            self.shelves[part].stock = left;
        } else if self.model.befalls(
            self.jobs[job].outcome,
            self.jobs[job].key,
            Luck::Stockout,
            |c| c.stockout,
        ) {
            self.calendar
                .schedule(self.now + self.model.parts[part].resupply, Event::PartArrives(part));
            return false;
        }
        self.note_job(Note::Issue, job, part);
        true
    }

    #[inline(never)]
    pub fn do_without_spare(&mut self, job: JobId, part: PartId) {
        self.ledger.part.count(part, OfPart::Stockouts);
        if !self.borrow_by_chance(job, part) {
            self.backorder(job, part);
            self.cannibalize_for(self.jobs[job].tail);
        }
        self.settle(self.jobs[job].tail);
    }

    pub fn backorder(&mut self, job: JobId, part: PartId) {
        self.note_job(Note::Backorder, job, part);
        self.book_backorders(part, 1, 0);
        self.shelves[part].waiting.push_back(job);
        let own = &mut self.jobs[job];
        (own.stage, own.since, own.until) =
            (Stage::AwaitingPart, self.now, self.now + self.model.parts[part].resupply);
        self.count_hole(job, 1);
    }

    /// The grounding jobs of an aircraft that wait for a part.
    pub fn holes(&self, tail: Tail) -> impl Iterator<Item = JobId> {
        let is_hole =
            |job: &Job| job.stage == Stage::AwaitingPart && job.priority == Priority::Grounding;
        self.aircraft[tail].jobs.iter().copied().filter(move |&job| is_hole(&self.jobs[job]))
    }

    /// Counts a waiting job against its aircraft if it grounds it, or takes it off.
    pub fn count_hole(&mut self, job: JobId, change: i32) {
        let (Job { tail, priority: Priority::Grounding, .. }, Some(part)) =
            (&self.jobs[job], self.part_of(job))
        else {
            return;
        };
        let tail = *tail;
        self.aircraft[tail].short = self.aircraft[tail].short.wrapping_add_signed(change);
        if !self.holes(tail).any(|other| other != job && self.part_of(other) == Some(part)) {
            self.book_backorders(part, 0, change);
        }
    }

    /// The lowest is served first: grounding jobs with no donor, by when their aircraft's other
    /// parts and inspections are expected to be in; then squawks; then units owed to no aircraft.
    fn claim(&self, id: JobId) -> (Priority, bool, Option<Ticks>) {
        let job = &self.jobs[id];
        if job.priority != Priority::Grounding {
            return (job.priority, false, None);
        }
        let others = self.holes(job.tail).filter(|&other| other != id);
        let parts_in = others.map(|other| self.jobs[other].until.max(self.now)).max();
        (job.priority, job.partner.is_some(), parts_in.max(self.down_anyway_until(job.tail)))
    }

    #[inline]
    pub fn part_arrives(&mut self, part: PartId) {
        self.note(Note::Return, None, part);
        let mut best = None;
        for &job in &self.shelves[part].waiting {
            let claim = self.claim(job);
            if best.is_none_or(|(other, _)| claim < other) {
                best = Some((claim, job));
            }
            if claim == (Priority::Grounding, false, None) {
                break;
            }
        }
        match best {
            Some((_, job)) => self.deliver(job, part),
            None => self.shelves[part].stock += 1,
        }
    }

    /// Gives a waiting job its part.
    #[inline(never)]
    pub fn deliver(&mut self, job: JobId, part: PartId) {
        self.note_job(Note::Issue, job, part);
        let waiting = &mut self.shelves[part].waiting;
        waiting.iter().position(|&other| other == job).map(|place| waiting.remove(place));
        self.book_backorders(part, -1, 0);
        self.book_part_wait(job);
        self.count_hole(job, -1);
        self.jobs[job].stage = Stage::Idle;
        if self.jobs[job].purpose == Purpose::WriteOff {
            return self.close_job(job);
        }
        if let Some(donor) = self.jobs[job].partner.take() {
            self.jobs[donor].partner = None;
        }
        let tail = self.jobs[job].tail;
        self.request(job);
        self.cannibalize_for(tail);
        self.settle(tail);
    }

    /// A squawk's aircraft no longer wants the part, but the unit is still owed to the stock.
    pub fn write_off(&mut self, job: JobId) {
        self.book_part_wait(job);
        self.detach(job);
        self.jobs[job].purpose = Purpose::WriteOff;
    }
}
