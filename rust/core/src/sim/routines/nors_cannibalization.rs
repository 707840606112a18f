//! NORS (§ 2.4.7): spares on the shelf, and jobs that wait for one.

use crate::sim::ids::{JobId, PartId};
use crate::sim::ledger::OfPart;
use crate::sim::state::State;
use crate::sim::trace::Note;

impl State<'_> {
    /// Takes a spare off the shelf, if there is one.
    pub fn issue_spare(&mut self, job: JobId, part: PartId) -> bool {
        self.ledger.part.count(part, OfPart::Demands);
        if self.model.parts[part].stock.is_some() {
            let Some(left) = self.shelves[part].stock.checked_sub(1) else { return false };
            self.shelves[part].stock = left;
        }
        self.note_job(Note::Issue, job, part);
        true
    }

    pub fn backorder(&mut self, job: JobId, part: PartId) {
        self.note_job(Note::Backorder, job, part);
        self.ledger.part.count(part, OfPart::Stockouts);
        self.book_backorders(part, 1);
        self.shelves[part].waiting.push_back(job);
        let tail = self.jobs[job].tail;
        self.aircraft[tail].short += 1;
        self.settle(tail);
    }

    /// A part goes to the longest waiting job whose aircraft lacks nothing else; failing that, to
    /// the longest waiting of all.
    pub fn part_arrives(&mut self, part: PartId) {
        self.note(Note::Return, None, part);
        let waiting = &self.shelves[part].waiting;
        let frees = waiting.iter().position(|&job| self.aircraft[self.jobs[job].tail].short == 1);
        let Some(job) = self.shelves[part].waiting.remove(frees.unwrap_or(0)) else {
            self.shelves[part].stock += 1;
            return;
        };
        self.note_job(Note::Issue, job, part);
        self.book_backorders(part, -1);
        let tail = self.jobs[job].tail;
        self.aircraft[tail].short -= 1;
        self.request(job);
        self.settle(tail);
    }
}
