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
    Flying,
    Repair,
    Nors,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfTail {
    SortiesFlown,
    Actions,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfMission {
    SortiesFlown,
    SortiesCancelled,
    SortiesLate,
    LateHours,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfPool {
    PresentHours,
    WorkedHours,
    /// Summed over the tasks that waited and needed this pool.
    QueueHours,
    /// Summed over the grounding tasks that waited because this pool was short.
    DelayHours,
}

#[derive(Clone, Copy, Debug, EnumCount, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum OfPart {
    Demands,
    Stockouts,
    BackorderHours,
    DepotReturns,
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
    PossessedHours,
    NormHours,
    NorsHours,
    FlyingHours,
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
totals!(Status, OfTail, OfMission, OfPool, OfPart, OfLabour, OfDay, OfQuarter, OfRun);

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
    pub part: Book<OfPart>,
    pub day: Book<OfDay>,
    pub quarter: Book<OfQuarter>,
    pub run: Book<OfRun>,
    /// The row of `day` in use. The warm-up uses the first, and its books are thrown away.
    pub today: usize,
}

/// The name and the columns of each book, in the order in which a replication gives them.
pub fn layout() -> [(&'static str, &'static [&'static str]); 9] {
    [
        ("status", Status::VARIANTS),
        ("tail", OfTail::VARIANTS),
        ("labour", OfLabour::VARIANTS),
        ("mission", OfMission::VARIANTS),
        ("pool", OfPool::VARIANTS),
        ("part", OfPart::VARIANTS),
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
            part: Book::new(model.parts.len()),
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
            self.part.close(),
            self.day.close(),
            self.quarter.close(),
            self.run.close(),
        ]
    }
}
