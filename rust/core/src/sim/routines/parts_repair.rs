//! Parts repair (§ 2.4.10): a removed unit returns to stock from the shop, or from the depot.

use crate::sim::calendar::Event;
use crate::sim::ids::JobId;
use crate::sim::ledger::OfPart;
use crate::sim::model::Removal;
use crate::sim::state::{Job, Priority, State};
use crate::sim::trace::Note;

/// The shop's task follows a removal's four on the flight line.
const BENCH_STEP: u64 = 4;

impl State<'_> {
    pub fn send_to_shop(&mut self, from: JobId, removal: Removal) {
        let Job { tail, outcome, key, .. } = self.jobs[from];
        let id = self.open_job(tail, outcome, key, Priority::Shop);
        self.take_up(id, removal.bench, BENCH_STEP);
        self.request(id);
    }

    pub fn bench_ends(&mut self, job: JobId) {
        self.finish_task(job);
        let Some(Removal { part, to_depot, .. }) =
            self.model.outcomes[self.jobs[job].outcome].removal
        else {
            return;
        };
        if to_depot {
            self.ledger.part.count(part, OfPart::DepotReturns);
            self.note_job(Note::ToDepot, job, part);
        }
        self.close_job(job);
        match (self.model.parts[part].stock, to_depot) {
            (None, _) => {}
            (_, true) => self
                .calendar
                .schedule(self.now + self.model.parts[part].depot, Event::PartArrives(part)),
            (_, false) => self.part_arrives(part),
        }
    }
}
