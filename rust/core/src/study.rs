//! The equipment, and the maintenance event tree that it is repaired by (DAIS § III, Figure 5).

use std::ops::{AddAssign, Range};

use crate::error::{Error, require};

/// The flight-line events, in the order of the report's matrices.
pub mod event {
    pub const SETUP: usize = 0;
    pub const TROUBLESHOOT: usize = 1;
    pub const REMOVE_REPLACE: usize = 2;
    pub const VERIFY_REPLACE: usize = 3;
    pub const CANNOT_DUPLICATE: usize = 4;
    pub const MINOR_REPAIR: usize = 5;
    pub const VERIFY_REPAIR: usize = 6;
}
pub const FLIGHTLINE_EVENTS: usize = 7;

/// What the shop finds in a removed unit: the report's W, K and N. Each has one shop event.
pub mod bench {
    pub const REPAIR: usize = 0;
    pub const OK: usize = 1;
    pub const NRTS: usize = 2;
}
pub const SHOP_EVENTS: usize = 3;

/// How an action ends on the flight line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    Removal,
    CannotDuplicate,
    MinorRepair,
}

impl Branch {
    pub const ALL: [Self; 3] = [Self::Removal, Self::CannotDuplicate, Self::MinorRepair];

    /// How often each flight-line event occurs, given how often each branch is taken.
    #[inline(always)]
    pub fn event_rates<T: Copy + Default + AddAssign>(branches: [T; 3]) -> [T; FLIGHTLINE_EVENTS] {
        let mut rates = [T::default(); FLIGHTLINE_EVENTS];
        for branch in Self::ALL {
            for &event in branch.events() {
                rates[event] += branches[branch as usize];
            }
        }
        rates
    }

    /// The branch's flight-line events, in the order in which they are done (algorithm 1).
    pub const fn events(self) -> &'static [usize] {
        use event::*;
        match self {
            Self::Removal => &[SETUP, TROUBLESHOOT, REMOVE_REPLACE, VERIFY_REPLACE],
            Self::CannotDuplicate => &[SETUP, CANNOT_DUPLICATE],
            Self::MinorRepair => &[SETUP, TROUBLESHOOT, MINOR_REPAIR, VERIFY_REPAIR],
        }
    }
}

/// The work of one event. An event with no task row takes no time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Task {
    pub hours: f64,
    pub crew: f64,
}

#[derive(Clone, Debug)]
pub struct Subsystem {
    pub mfhbma: f64,
    pub p_cnd: f64,
    pub p_minor: f64,
    pub tasks: [Task; FLIGHTLINE_EVENTS],
    lrus: Range<u32>,
}

impl Subsystem {
    /// The positions of its LRUs in [`Study::lrus`].
    pub fn lrus(&self) -> Range<usize> {
        self.lrus.start as usize..self.lrus.end as usize
    }
}

/// A line replaceable unit. Both arrays are indexed by [`bench`].
#[derive(Clone, Debug)]
pub struct Lru {
    pub probabilities: [f64; SHOP_EVENTS],
    pub tasks: [Task; SHOP_EVENTS],
}

impl Lru {
    pub fn p_removal(&self) -> f64 {
        self.probabilities.iter().sum()
    }
}

/// A study's three tables, as they arrive from Python.
pub struct Columns<'a> {
    /// `mfhbma`, `p_cnd` and `p_minor`.
    pub subsystems: [&'a [f64]; 3],
    /// `p_repair`, `p_ok` and `p_nrts`, with each subsystem's LRUs side by side.
    pub lrus: [&'a [f64]; 3],
    pub lru_subsystems: &'a [u32],
    /// `hours` and `crew`.
    pub tasks: [&'a [f64]; 2],
    /// Slots count the seven events of each subsystem, and then the three of each LRU.
    pub task_slots: &'a [u32],
}

/// Subsystems and LRUs, packed so that an evaluation reads each once, front to back.
#[derive(Clone, Debug)]
pub struct Study {
    pub subsystems: Vec<Subsystem>,
    pub lrus: Vec<Lru>,
}

impl Study {
    pub fn new(columns: &Columns) -> Result<Self, Error> {
        let [mfhbma, p_cnd, p_minor] = columns.subsystems;
        let parents = columns.lru_subsystems;
        let even = |table: &[&[f64]], rows| table.iter().all(|column| column.len() == rows);
        require(
            even(&columns.subsystems, mfhbma.len())
                && even(&columns.lrus, parents.len())
                && even(&columns.tasks, columns.task_slots.len()),
            "columns of one table differ in length",
        )?;
        require(
            parents.is_sorted() && parents.last().is_none_or(|&s| (s as usize) < mfhbma.len()),
            "LRUs are not grouped by subsystem",
        )?;

        let mut next = 0;
        let subsystems = (0..mfhbma.len()).map(|s| {
            let first = next;
            next += parents[first..].iter().take_while(|&&parent| parent as usize == s).count();
            Subsystem {
                mfhbma: mfhbma[s],
                p_cnd: p_cnd[s],
                p_minor: p_minor[s],
                tasks: Default::default(),
                lrus: first as u32..next as u32,
            }
        });
        let lrus = (0..parents.len()).map(|l| Lru {
            probabilities: columns.lrus.map(|column| column[l]),
            tasks: Default::default(),
        });
        let mut study = Self { subsystems: subsystems.collect(), lrus: lrus.collect() };

        let [hours, crew] = columns.tasks;
        for ((&slot, &hours), &crew) in columns.task_slots.iter().zip(hours).zip(crew) {
            let task = study.task_mut(slot as usize).ok_or(Error::Malformed("no such slot"))?;
            *task = Task { hours, crew };
        }
        Ok(study)
    }

    pub fn lrus_of(&self, subsystem: &Subsystem) -> &[Lru] {
        &self.lrus[subsystem.lrus()]
    }

    fn task_mut(&mut self, slot: usize) -> Option<&mut Task> {
        Some(match slot.checked_sub(FLIGHTLINE_EVENTS * self.subsystems.len()) {
            None => &mut self.subsystems[slot / FLIGHTLINE_EVENTS].tasks[slot % FLIGHTLINE_EVENTS],
            Some(shop) => &mut self.lrus.get_mut(shop / SHOP_EVENTS)?.tasks[shop % SHOP_EVENTS],
        })
    }
}

#[cfg(test)]
impl Study {
    /// The report's UHF radio set, AC320, `copies` times over.
    pub(crate) fn uhf_radios(copies: u32) -> Self {
        let task = |(hours, crew)| Task { hours, crew };
        let line = [(0.2, 2.), (0.2, 1.), (1.4, 1.), (0.5, 1.), (0.8, 2.), (1.1, 2.), (0.5, 1.)];
        let lrus = [
            ([0.679, 0.0295, 0.0295], [(5.0, 2.0), (1.4, 1.0), (1.3, 1.0)]),
            ([0.0079, 0.0, 0.0009], [(0.8, 1.0), (0.0, 0.0), (1.0, 1.0)]),
            ([0.0052, 0.0, 0.0052], [(5.9, 1.0), (0.0, 0.0), (0.7, 1.0)]),
        ]
        .map(|(probabilities, tasks)| Lru { probabilities, tasks: tasks.map(task) });
        let radio = |n: u32| Subsystem {
            mfhbma: 62.9,
            p_cnd: 0.13,
            p_minor: 0.1131,
            tasks: line.map(task),
            lrus: 3 * n..3 * n + 3,
        };
        Self {
            subsystems: (0..copies).map(radio).collect(),
            lrus: (0..copies).flat_map(|_| lrus.clone()).collect(),
        }
    }
}
