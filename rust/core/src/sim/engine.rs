//! The event loop: all the events of an instant, and then one dispatch.

use std::ops::Range;

use super::calendar::Event;
use super::ids::JobId;
use super::ledger::OfRun;
use super::model::Model;
use super::state::{Purpose, State};
use super::time::DAY;
use super::trace::Entry;
use crate::random::Key;
use crate::{Error, Workers};

/// Events between two looks at Ctrl-C and at the limits below.
const STRIDE: u64 = 256;
const MOST_OPEN: usize = 2_000_000;
const LONGEST_TRACE: usize = 30_000_000;

/// The closed books of each replication, as [`super::layout`] names them.
pub fn replicate(
    model: &Model,
    seed: u64,
    replications: Range<u64>,
    workers: &Workers,
) -> Result<Vec<Vec<Vec<f64>>>, Error> {
    workers.map(replications.collect(), |replication| {
        let mut state = State::new(model, replication_key(seed, replication), false);
        state.run(workers)?;
        Ok(state.ledger.close())
    })
}

/// The event log of one replication.
pub fn trace(
    model: &Model,
    seed: u64,
    replication: u64,
    workers: &Workers,
) -> Result<Vec<Entry>, Error> {
    let mut state = State::new(model, replication_key(seed, replication), true);
    state.run(workers)?;
    Ok(state.trace.unwrap_or_default())
}

pub(super) fn replication_key(seed: u64, replication: u64) -> Key {
    Key(0).child(seed).child(replication)
}

impl State<'_> {
    fn run(&mut self, workers: &Workers) -> Result<(), Error> {
        let end = self.model.measured_from() + u64::from(self.model.settings.days) * DAY;
        self.calendar.schedule(DAY, Event::Midnight);
        let mut events = 0;
        while let Some((time, event)) = self.calendar.pop() {
            self.now = time;
            self.handle(event);
            if time == end {
                break;
            }
            if !self.calendar.more_before_dispatch(time) {
                self.dispatch();
            }
            events += 1;
            if events % STRIDE == 0 {
                workers.proceed()?;
                self.check_size()?;
            }
        }
        self.ledger.run.add(0usize, OfRun::Events, events as f64);
        Ok(())
    }

    #[inline]
    fn handle(&mut self, event: Event) {
        match event {
            Event::Midnight => self.midnight(),
            Event::Landing(tail) => self.land(tail),
            Event::TaskEnds(job) => self.task_ends(job),
            Event::PartArrives(part) => self.part_arrives(part),
            Event::Call(slot) => self.scheduled_call(slot),
            Event::Deadline(flight) => self.cancel_remaining_sorties(flight),
        }
    }

    #[inline]
    fn task_ends(&mut self, job: JobId) {
        match self.jobs[job].purpose {
            Purpose::Repair { step } => self.repair_task_ends(job, step),
            Purpose::Remove => self.unit_removed(job),
            Purpose::Install => self.unit_installed(job),
            Purpose::Bench => self.bench_ends(job),
        }
    }

    /// Starts what can start, looking only at what has changed.
    #[inline]
    fn dispatch(&mut self) {
        if self.flights_stirred {
            self.assign_missions();
        }
        self.start_waiting_tasks();
    }

    fn check_size(&self) -> Result<(), Error> {
        if self.jobs.places().max(self.calendar.len()) > MOST_OPEN {
            return Err(Error::Backlog { most: MOST_OPEN, day: self.now / DAY + 1 });
        }
        if self.trace.as_ref().is_some_and(|trace| trace.len() > LONGEST_TRACE) {
            return Err(Error::LongTrace { most: LONGEST_TRACE });
        }
        Ok(())
    }
}
