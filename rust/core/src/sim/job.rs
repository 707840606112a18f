//! A job: a chain of tasks on one aircraft, or on one unit removed from it.

use super::calendar::Event;
use super::ids::*;
use super::state::State;
use super::time::Ticks;
use super::trace::Note;
use crate::random::Key;

/// What a job's task is for, and so which routine takes over when it ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// An action's task, by its position in the outcome.
    Repair {
        step: u8,
    },
    /// The first half of `remove_replace`.
    Remove,
    /// The second half.
    Install,
    /// Taking a part out of a donor, which is the job's aircraft.
    Rob,
    /// Putting one back.
    Refit,
    /// Taking a part out of a donor that is not simulated.
    Borrow,
    /// A unit owed to no aircraft any more, which settles the account when it arrives.
    WriteOff,
    Bench {
        direct_support: bool,
    },
    Condemn,
    Chore,
    Turnaround,
    Recovery,
    Damage,
    /// By its position among the fleet's inspections.
    Inspection {
        clock: u8,
    },
}

impl Purpose {
    pub fn is_repair(self) -> bool {
        !matches!(self, Self::Recovery | Self::Damage | Self::Inspection { .. })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Between two tasks, or closed.
    Idle,
    Delayed,
    /// A squawk, until its aircraft can be worked on.
    Deferred,
    Queued,
    Working,
    AwaitingPart,
}

/// Who is served first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Launch,
    Grounding,
    Squawk,
    Shop,
}

impl Priority {
    /// Whether flying waits for it, which justifies overtime and recall.
    pub fn is_urgent(self) -> bool {
        self <= Self::Grounding
    }
}

#[derive(Debug)]
pub struct Job {
    /// Counts the jobs of a replication, where a [`JobId`] is used again.
    pub serial: u64,
    pub tail: Tail,
    /// Of an action, or of the unit that the job is about.
    pub outcome: OutcomeId,
    pub key: Key,
    pub purpose: Purpose,
    pub priority: Priority,
    pub stage: Stage,
    pub by_crew_chief: bool,
    /// Of a squawk: whether it has been released for work.
    pub is_begun: bool,

    pub task: TaskId,
    pub need: NeedId,
    pub rank: u8,
    pub labour_row: u32,
    /// The time that the task still takes with its usual crew, from when it next starts.
    pub work: Ticks,
    /// The time of the task's second half, in a removal.
    pub second_half: Ticks,
    /// Its place in a queue.
    pub ticket: u64,
    /// Up to when its work, or its wait, is in the ledger.
    pub since: Ticks,
    /// When its task or delay ends, or when its part is expected.
    pub until: Ticks,
    /// The sequence number of the event that it waits for; any other is void.
    pub timer: u64,
    /// The other job of a cannibalization.
    pub partner: Option<JobId>,
}

impl State<'_> {
    #[inline(always)]
    pub fn open_job(
        &mut self,
        tail: Tail,
        key: Key,
        purpose: Purpose,
        priority: Priority,
    ) -> JobId {
        self.jobs_opened += 1;
        let id = self.jobs.insert(Job {
            serial: self.jobs_opened,
            tail,
            outcome: OutcomeId::new(0),
            key,
            purpose,
            priority,
            stage: Stage::Idle,
            by_crew_chief: false,
            is_begun: false,
            task: TaskId::NOTHING,
            need: NeedId::new(0),
            rank: 0,
            labour_row: 0,
            work: 0,
            second_half: 0,
            ticket: 0,
            since: 0,
            until: 0,
            timer: 0,
            partner: None,
        });
        if self.by_name {
            self.roster.new_job(id);
        }
        if priority != Priority::Shop {
            self.aircraft[tail].jobs.push(id);
            self.count_job(id, 1);
        }
        id
    }

    /// Opens a job that has one task, and begins it.
    pub fn open_task(
        &mut self,
        tail: Tail,
        key: Key,
        purpose: Purpose,
        priority: Priority,
        task: TaskId,
    ) -> JobId {
        let job = self.open_job(tail, key, purpose, priority);
        self.note_job(Note::Open, job, task);
        self.take_up(job, task, 0);
        self.begin(job, 0);
        job
    }

    #[inline(always)]
    pub fn close_job(&mut self, job: JobId) {
        self.note_job(Note::Close, job, 0usize);
        self.detach(job);
        self.jobs[job].stage = Stage::Idle;
        self.jobs.remove(job);
    }

    /// Makes a job no longer its aircraft's concern.
    #[inline(always)]
    pub fn detach(&mut self, job: JobId) {
        if self.jobs[job].priority != Priority::Shop {
            self.count_job(job, -1);
            let jobs = &mut self.aircraft[self.jobs[job].tail].jobs;
            jobs.iter().position(|&other| other == job).map(|place| jobs.swap_remove(place));
            self.jobs[job].priority = Priority::Shop;
        }
    }

    /// Adds a job to its aircraft's counts, or takes it off.
    #[inline(always)]
    pub fn count_job(&mut self, job: JobId, change: i32) {
        let job = &self.jobs[job];
        let aircraft = &mut self.aircraft[job.tail];
        if job.priority == Priority::Grounding {
            aircraft.grounding = aircraft.grounding.wrapping_add_signed(change);
            if !job.purpose.is_repair() {
                aircraft.other_grounding = aircraft.other_grounding.wrapping_add_signed(change);
            }
        } else if job.priority == Priority::Squawk {
            aircraft.squawks = aircraft.squawks.wrapping_add_signed(change);
        }
    }

    /// Makes `task` the job's current one, with the draws of its `step`.
    #[inline(always)]
    pub fn take_up(&mut self, job: JobId, task: TaskId, step: u8) {
        let (job, model) = (&mut self.jobs[job], self.model);
        (job.task, job.rank) = (task, model.tasks[task].rank);
        job.labour_row =
            job.tail.raw() * model.settings.labours as u32 + u32::from(model.tasks[task].labour);
        (job.work, job.need) = model.draw(task, job.key.child(step.into()));
        if job.by_crew_chief {
            job.need = model.settings.repair.crew_chief;
        }
    }

    #[inline(always)]
    pub fn set_timer(&mut self, job: JobId, after: Ticks) {
        self.calendar.schedule(self.now + after, Event::Timer(job));
        let job = &mut self.jobs[job];
        (job.until, job.timer) = (self.now + after, self.calendar.latest());
    }

    /// The part that an action, or a cannibalization, is about.
    pub fn part_of(&self, job: JobId) -> Option<PartId> {
        use Purpose::*;
        let job = &self.jobs[job];
        let has_outcome = matches!(
            job.purpose,
            Repair { .. } | Remove | Install | Rob | Refit | Borrow | WriteOff
        );
        self.model.outcomes[job.outcome].removal.filter(|_| has_outcome).map(|removal| removal.part)
    }
}
