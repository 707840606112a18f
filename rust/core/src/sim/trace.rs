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
    Assign,
    Unassign,
    Takeoff,
    Cancel,
    GroundAbort,
    ReturnAbort,
    ForcedLanding,
    Loss,
    /// Nothing.
    Land,
    Close,
    Defer,
    Ground,
    Rework,
    CrewChief,
    /// The aircraft's new status.
    Status,
    /// The outcome.
    Action,
    Squawk,
    /// The task.
    Open,
    Delay,
    Queue,
    Start,
    Pause,
    End,
    /// The technician or piece of equipment.
    Take,
    OnDuty,
    OffDuty,
    Overtime,
    Recall,
    /// The part.
    Remove,
    Issue,
    Backorder,
    Cannibalize,
    ToDirectSupport,
    ToDepot,
    Scrap,
    Return,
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
    #[inline(always)]
    pub fn note(&mut self, note: Note, tail: Option<Tail>, subject: impl Into<usize>) {
        if let Some(trace) = &mut self.trace {
            trace.push(Entry { time: self.now, note, tail, job: None, subject: subject.into() });
        }
    }

    #[inline(always)]
    pub fn note_job(&mut self, note: Note, job: JobId, subject: impl Into<usize>) {
        if let Some(trace) = &mut self.trace {
            let (tail, job) = (Some(self.jobs[job].tail), Some(self.jobs[job].serial));
            trace.push(Entry { time: self.now, note, tail, job, subject: subject.into() });
        }
    }
}
