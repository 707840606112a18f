//! Everything that changes in one replication.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::{Index, IndexMut};

use index_vec::{Idx, IndexVec};

use super::calendar::Calendar;
use super::ids::*;
use super::ledger::{Ledger, Status};
use super::model::Model;
use super::time::{Level, Ticks};
use super::trace::Entry;
use crate::random::{Key, Stream};
use smallvec::SmallVec;

pub struct State<'m> {
    pub model: &'m Model,
    pub now: Ticks,
    pub calendar: Calendar,
    pub fleets: IndexVec<FleetId, Fleet>,
    pub aircraft: IndexVec<Tail, Aircraft>,
    pub flights: Slab<FlightId, Flight>,
    pub jobs: Slab<JobId, Job>,
    pub pools: IndexVec<PoolId, Pool>,

    pub queues: IndexVec<NeedId, Queue>,
    pub shelves: IndexVec<PartId, Shelf>,
    /// The last task to ask at this instant, with its ticket. It is in no queue yet.
    pub newcomer: Option<(u64, JobId)>,
    /// The queues that the next dispatch must look at.
    pub stirred: Vec<NeedId>,
    /// Whether the next dispatch must look at the open flights.
    pub flights_stirred: bool,
    pub jobs_opened: u64,
    pub tickets_issued: u64,
    pub ledger: Ledger,
    pub trace: Option<Vec<Entry>>,
}

#[derive(Debug, Default)]
pub struct Fleet {
    /// Longest waiting first.
    pub ready: VecDeque<Tail>,
    /// Flights that still want aircraft, first to be served first.
    pub open_flights: Vec<FlightId>,
}

#[derive(Debug)]
pub struct Aircraft {
    pub fleet: FleetId,
    pub status: Status,
    pub status_since: Ticks,
    /// The length of the sortie that it is on.
    pub flying: Option<Ticks>,
    /// Open jobs that ground it, and how many of those wait for a part.
    pub grounding: u32,
    pub short: u32,
    pub failure_stream: Stream,
    pub flight_to_failure: Ticks,
}

/// The sorties of one mission call.
#[derive(Debug)]
pub struct Flight {
    pub mission: MissionId,
    pub due: Ticks,
    pub wanted: u32,
}

/// What a job is for, and so which routine takes over when its task ends.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    /// An action's flight-line task, by its position in the outcome.
    Repair {
        step: u8,
    },
    /// The first half of `remove_replace`.
    Remove,
    /// The second half.
    Install,
    Bench,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Idle,
    Queued,
    Working,
}

/// Who is served first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Grounding,
    Shop,
}

#[derive(Debug)]
pub struct Job {
    /// Counts the jobs of a replication, where a [`JobId`] is used again.
    pub serial: u64,
    pub tail: Tail,
    pub outcome: OutcomeId,
    pub key: Key,
    pub purpose: Purpose,
    pub priority: Priority,
    pub task: TaskId,
    pub need: NeedId,
    /// The time that the task takes once it starts.
    pub work: Ticks,
    /// The time of the task's second half, in a removal.
    pub second_half: Ticks,
    pub stage: Stage,
    /// Up to when its work, or its wait, is in the ledger.
    pub since: Ticks,
    pub labour_row: u32,
}

#[derive(Debug, Default)]
pub struct Pool {
    pub free: u32,
    /// How many waiting tasks need it.
    pub wanted_by: u32,
    pub present: Level,
}

/// The tasks that wait for one need.
#[derive(Debug)]
pub struct Queue {
    /// Copies from the need, which spare each task a look-up.
    pub limited: SmallVec<[(PoolId, u32); 2]>,
    pub crew: f64,
    /// By priority in the high bits, then order of arrival.
    pub waiting: BinaryHeap<Reverse<(u64, JobId)>>,
    /// Ticks of work and of waiting that are not yet booked to the pools.
    pub worked: f64,
    pub waited: f64,
    /// The pool that was short when last looked at.
    pub blocker: PoolId,
    pub stirred: bool,
}

#[derive(Debug, Default)]
pub struct Shelf {
    pub stock: u32,
    /// Longest waiting first.
    pub waiting: VecDeque<JobId>,
    pub backorders: Level,
}

impl<'m> State<'m> {
    pub fn new(model: &'m Model, key: Key, traced: bool) -> Self {
        let settings = &model.settings;
        let mut state = Self {
            model,
            now: 0,
            calendar: Calendar::default(),
            fleets: settings.fleets.iter().map(|_| Fleet::default()).collect(),
            aircraft: IndexVec::new(),
            flights: Slab::default(),
            jobs: Slab::default(),
            pools: settings.pools.iter().map(|_| Pool::default()).collect(),
            newcomer: None,
            queues: settings
                .needs
                .iter()
                .map(|need| Queue {
                    limited: need.limited.as_slice().into(),
                    crew: need.crew,
                    waiting: BinaryHeap::new(),
                    worked: 0.0,
                    waited: 0.0,
                    blocker: PoolId::new(0),
                    stirred: false,
                })
                .collect(),
            shelves: (model.parts.iter())
                .map(|part| Shelf { stock: part.stock.unwrap_or(0), ..Shelf::default() })
                .collect(),
            stirred: Vec::new(),
            flights_stirred: false,
            jobs_opened: 0,
            tickets_issued: 0,
            ledger: Ledger::new(model),
            trace: traced.then(Vec::new),
        };
        state.muster_aircraft(key);
        state.muster_pools();
        state.schedule_first_calls();
        state
    }
}

/// A vector whose freed places are used again.
#[derive(Debug)]
pub struct Slab<I: Idx, T> {
    entries: IndexVec<I, T>,
    vacant: Vec<I>,
}

impl<I: Idx, T> Default for Slab<I, T> {
    fn default() -> Self {
        Self { entries: IndexVec::new(), vacant: Vec::new() }
    }
}

impl<I: Idx, T> Slab<I, T> {
    #[inline]
    pub fn insert(&mut self, entry: T) -> I {
        match self.vacant.pop() {
            Some(id) => {
                self.entries[id] = entry;
                id
            }
            None => self.entries.push(entry),
        }
    }

    /// The entry stays readable until its place is taken.
    #[inline]
    pub fn remove(&mut self, id: I) {
        self.vacant.push(id);
    }

    /// The places ever used, vacant ones too.
    pub fn places(&self) -> usize {
        self.entries.len()
    }
}

impl<I: Idx, T> Index<I> for Slab<I, T> {
    type Output = T;
    #[inline]
    fn index(&self, id: I) -> &T {
        &self.entries[id]
    }
}

impl<I: Idx, T> IndexMut<I> for Slab<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.entries[id]
    }
}
