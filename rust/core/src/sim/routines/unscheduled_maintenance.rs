//! Unscheduled maintenance (§ 2.4.6): an action runs its outcome's tasks in order. Actions on one
//! aircraft run side by side, and it is released when the last grounding one ends.

use crate::random::Key;
use crate::sim::ids::{JobId, OutcomeId, Tail};
use crate::sim::model::Outcome;
use crate::sim::state::{Priority, Purpose, State};
use crate::sim::trace::Note;

impl State<'_> {
    pub fn open_action(&mut self, tail: Tail, outcome: OutcomeId, key: Key) {
        let job = self.open_job(tail, outcome, key, Priority::Grounding);
        self.aircraft[tail].grounding += 1;
        self.note_job(Note::Action, job, outcome);
        self.begin_step(job, 0);
    }

    fn begin_step(&mut self, id: JobId, step: u8) {
        let job = &mut self.jobs[id];
        let outcome = &self.model.outcomes[job.outcome];
        if step == outcome.steps {
            let tail = job.tail;
            self.close_job(id);
            self.aircraft[tail].grounding -= 1;
            return self.settle(tail);
        }
        self.take_up(id, outcome.tasks[usize::from(step)], step.into());
        let job = &mut self.jobs[id];
        job.purpose = Purpose::Repair { step };
        if step == Outcome::EXCHANGE && outcome.removal.is_some() {
            job.purpose = Purpose::Remove;
            job.second_half = job.work - job.work / 2;
            job.work /= 2;
        }
        self.request(id);
    }

    pub fn repair_task_ends(&mut self, job: JobId, step: u8) {
        self.finish_task(job);
        self.begin_step(job, step + 1);
    }

    /// The unit leaves for the shop. With a spare on the shelf the crew goes straight on;
    /// otherwise it is released.
    pub fn unit_removed(&mut self, id: JobId) {
        let job = &mut self.jobs[id];
        (job.purpose, job.work) = (Purpose::Install, job.second_half);
        let Some(removal) = self.model.outcomes[job.outcome].removal else { return };
        self.note_job(Note::Remove, id, removal.part);
        if self.issue_spare(id, removal.part) {
            self.schedule_end(id);
        } else {
            self.stop_work(id);
            self.backorder(id, removal.part);
        }
        self.send_to_shop(id, removal);
    }

    pub fn unit_installed(&mut self, job: JobId) {
        self.repair_task_ends(job, Outcome::EXCHANGE);
    }
}
