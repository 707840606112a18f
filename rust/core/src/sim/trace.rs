//! The event log of one replication.

use strum::VariantNames;

use super::ids::{JobId, Tail};
use super::state::State;
use super::time::Ticks;

/// What happened. The comment names what an entry's `subject` is.
#[derive(Clone, Copy, Debug, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Note {
    /// The mission.
    Takeoff,
    Cancel,
    /// Nothing.
    Land,
    /// The aircraft's new status.
    Status,
    /// The outcome.
    Action,
    /// The task.
    Queue,
    Start,
    End,

    /// The part.
    Remove,
    Issue,
    Backorder,
    ToDepot,
    Return,
    /// Nothing.
    Close,
}

pub fn note_names() -> &'static [&'static str] {
    Note::VARIANTS
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub time: Ticks,
    pub note: Note,
    pub tail: Option<Tail>,
    pub job: Option<u64>,
    pub subject: usize,
}

impl State<'_> {
    #[inline]
    pub fn note(&mut self, note: Note, tail: Option<Tail>, subject: impl Into<usize>) {
        if let Some(trace) = &mut self.trace {
            trace.push(Entry { time: self.now, note, tail, job: None, subject: subject.into() });
        }
    }

    #[inline]
    pub fn note_job(&mut self, note: Note, job: JobId, subject: impl Into<usize>) {
        if let Some(trace) = &mut self.trace {
            let (tail, job) = (Some(self.jobs[job].tail), Some(self.jobs[job].serial));
            trace.push(Entry { time: self.now, note, tail, job, subject: subject.into() });
        }
    }
}
