//! The raw totals of a replication, from which `rmcore.fleet.metrics` computes every metric.
//!
//! A total whose name ends in `_hours` is kept in ticks, and converted when the books are closed.

#![allow(clippy::enum_variant_names)]

use std::marker::PhantomData;

use strum::{EnumCount, VariantNames};

use super::model::Model;
use super::time::TICKS_PER_HOUR;

/// What an aircraft is doing. Each has its total of hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case", suffix = "_hours")]
pub enum Status {
    Standing,
    Alert,
    Standby,
    Assigned,
    Service,
    Loading,
    Preflight,
    Flying,
    Noncritical,
    Repair,
    Combat,
    Inspection,
    TestFlight,
    Recovery,
    Depot,
    Nors,
    Lost,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfTail {
    SortiesFlown,
    SortiesLanded,
    SortiesWithoutActions,
    /// Actions, by where they were found.
    FoundAirborne,
    FoundPreflight,
    FoundAircrew,
    FoundDaily,
    FoundCalendar,
    FoundFlightHour,
    FoundAfterMaintenance,
    FoundAtStart,
    /// Actions that aborted a sortie.
    AirAbortActions,
    GroundAbortActions,
    Squawks,
    Reworks,
    CrewChiefRepairs,
    Cannibalizations,
    Inspections,
    DepotVisits,
    TestFlights,
    TestFlightsPassed,
    CombatDamages,
    RespotHours,
    /// Summed over its jobs on the flight line.
    AwaitingPeopleHours,
    AwaitingPartsHours,
    /// From touchdown to ready: how often, the sum, and the longest.
    Turns,
    TurnHours,
    LongestTurnHours,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfMission {
    SortiesFlown,
    SortiesCancelled,
    CancelledWithAircraft,
    SortiesLate,
    SortiesFailed,
    LateHours,
    /// From the call to take-off.
    ResponseHours,
    GroundAborts,
    ReturnAborts,
    ForcedLandings,
    Losses,
    CombatAborts,
    CombatCancellations,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfPool {
    PresentHours,
    /// Summed over the tasks that needed this pool: while they waited, and while they ran.
    QueueHours,
    TaskHours,
    /// Summed over the urgent tasks that waited because this pool was short.
    DelayHours,
    Delays,
    OvertimeHours,
    OutOfSkillHours,
    SupportedHours,
    Recalls,
    Preemptions,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfPart {
    Demands,
    Stockouts,
    BackorderHours,
    /// Summed over the aircraft that were down for it.
    NorsHours,
    Cannibalizations,
    BadOnIssue,
    Scrapped,
    BeyondOrganization,
    BeyondDirectSupport,
    DepotReturns,
}

/// For each pool and type of work.
#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfWork {
    WorkedHours,
    RecallHours,
}

/// For each tail and kind of labour.
#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfLabour {
    ManHours,
    ElapsedHours,
    Tasks,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfDay {
    SortiesFlown,
    SortiesCancelled,
}

/// For each quarter of the measured time and each pool, to see whether its queue keeps growing.
#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfQuarter {
    QueueHours,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfRun {
    Events,
}

pub trait Total: Copy + EnumCount + VariantNames {
    fn column(self) -> usize;
}

macro_rules! totals {
    ($($name:ty),*) => {$(
        impl Total for $name {
            #[inline(always)]
            fn column(self) -> usize {
                self as usize
            }
        }
    )*};
}
totals!(Status, OfTail, OfMission, OfPool, OfWork, OfPart, OfLabour, OfDay, OfQuarter, OfRun);

/// A row of totals for each entity.
#[derive(Debug)]
pub struct Book<T> {
    cells: Vec<f64>,
    columns: PhantomData<T>,
}

impl<T: Total> Book<T> {
    fn new(rows: usize) -> Self {
        Self { cells: vec![0.0; rows * T::COUNT], columns: PhantomData }
    }

    #[inline(always)]
    pub fn cell(&mut self, row: impl Into<usize>, total: T) -> &mut f64 {
        &mut self.cells[row.into() * T::COUNT + total.column()]
    }

    #[inline(always)]
    pub fn add(&mut self, row: impl Into<usize>, total: T, amount: f64) {
        *self.cell(row, total) += amount;
    }

    #[inline(always)]
    pub fn count(&mut self, row: impl Into<usize>, total: T) {
        self.add(row, total, 1.0);
    }

    fn close(mut self) -> Vec<f64> {
        for (column, _) in
            T::VARIANTS.iter().enumerate().filter(|(_, name)| name.ends_with("_hours"))
        {
            let cells = self.cells.iter_mut().skip(column).step_by(T::COUNT);
            cells.for_each(|cell| *cell /= TICKS_PER_HOUR as f64);
        }
        self.cells
    }
}

#[derive(Debug)]
pub struct Ledger {
    pub status: Book<Status>,
    pub tail: Book<OfTail>,
    pub labour: Book<OfLabour>,
    pub mission: Book<OfMission>,
    pub pool: Book<OfPool>,
    pub work: Book<OfWork>,
    pub part: Book<OfPart>,
    pub day_status: Book<Status>,
    pub day: Book<OfDay>,
    pub quarter: Book<OfQuarter>,
    pub run: Book<OfRun>,
    /// The row of the days' books in use. The warm-up uses the first, and its books are thrown away.
    pub today: usize,
}

/// The name and the columns of each book, in the order in which a replication gives them.
pub fn layout() -> [(&'static str, &'static [&'static str]); 11] {
    [
        ("status", Status::VARIANTS),
        ("tail", OfTail::VARIANTS),
        ("labour", OfLabour::VARIANTS),
        ("mission", OfMission::VARIANTS),
        ("pool", OfPool::VARIANTS),
        ("work", OfWork::VARIANTS),
        ("part", OfPart::VARIANTS),
        ("day_status", Status::VARIANTS),
        ("day", OfDay::VARIANTS),
        ("quarter", OfQuarter::VARIANTS),
        ("run", OfRun::VARIANTS),
    ]
}

/// How many totals one replication gives.
pub fn cells(model: &Model) -> usize {
    Ledger::new(model).close().iter().map(Vec::len).sum()
}

impl Ledger {
    pub fn new(model: &Model) -> Self {
        let settings = &model.settings;
        Self {
            status: Book::new(model.tails()),
            tail: Book::new(model.tails()),
            labour: Book::new(model.tails() * settings.labours),
            mission: Book::new(settings.missions.len()),
            pool: Book::new(settings.pools.len()),
            work: Book::new(settings.pools.len() * settings.work_types),
            part: Book::new(model.parts.len()),
            day_status: Book::new(settings.days as usize),
            day: Book::new(settings.days as usize),
            quarter: Book::new(4 * settings.pools.len()),
            run: Book::new(1),
            today: 0,
        }
    }

    #[inline]
    pub fn add_today(&mut self, total: OfDay, amount: f64) {
        self.day.add(self.today, total, amount);
    }

    pub fn close(self) -> Vec<Vec<f64>> {
        vec![
            self.status.close(),
            self.tail.close(),
            self.labour.close(),
            self.mission.close(),
            self.pool.close(),
            self.work.close(),
            self.part.close(),
            self.day_status.close(),
            self.day.close(),
            self.quarter.close(),
            self.run.close(),
        ]
    }
}
