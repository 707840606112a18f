//! Everything that stays the same in all replications.

use std::collections::HashMap;

use index_vec::IndexVec;

use super::ids::*;
use super::settings::Settings;
use super::time::{DAY, Ticks, ticks};
use crate::Error;
use crate::random::{Alias, Key};

/// A table's columns by name. Positions arrive as floats, and a blank as NaN.
pub struct Table<'a>(pub HashMap<String, &'a [f64]>);

impl Table<'_> {
    fn rows<const N: usize>(
        &self,
        names: [&str; N],
    ) -> Result<impl Iterator<Item = [f64; N]>, Error> {
        let mut columns = [&[][..]; N];
        for (column, name) in columns.iter_mut().zip(names) {
            *column = self.0.get(name).ok_or(Error::Malformed("a column is missing"))?;
        }
        Ok((0..columns[0].len()).map(move |row| columns.map(|column| column[row])))
    }
}

fn given(cell: f64) -> Option<usize> {
    (!cell.is_nan()).then_some(cell as usize)
}

/// How a time varies around its mean (§ 3.1.6.1).
#[derive(Clone, Copy, Debug)]
pub enum Spread {
    Fixed,
    Exponential,
    /// Cut off at 0 and at twice the mean, which keeps the mean.
    Normal {
        cv: f32,
    },
    Lognormal {
        sigma: f32,
    },
    Empirical(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub hours: f64,
    pub spread: Spread,
    pub need: NeedId,
    /// An average crew such as 1.3 is the next whole crew, in this need, with this chance.
    pub larger: (NeedId, f32),
    pub labour: u32,
}

/// One way in which an action on a fleet's aircraft can end.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// Its flight-line tasks; the first `steps` count.
    pub tasks: [TaskId; 4],
    pub steps: u8,
    pub removal: Option<Removal>,
}

impl Outcome {
    /// The position of `remove_replace` among a removal's tasks.
    pub const EXCHANGE: u8 = 2;
}

#[derive(Clone, Copy, Debug)]
pub struct Removal {
    pub part: PartId,
    pub bench: TaskId,
    pub to_depot: bool,
}

#[derive(Clone, Debug)]
pub struct Part {
    /// None if it never runs out.
    pub stock: Option<u32>,
    pub depot: Ticks,
}

/// A fleet's failures, as one Poisson process whose events pick their outcome.
#[derive(Debug)]
pub struct Failures {
    pub mean_flight_hours: f64,
    pub outcomes: Alias,
}

#[derive(Debug)]
pub struct Model {
    pub settings: Settings,
    pub(super) tasks: IndexVec<TaskId, Task>,
    pub(super) outcomes: IndexVec<OutcomeId, Outcome>,
    pub(super) parts: IndexVec<PartId, Part>,
    pub(super) failures: IndexVec<FleetId, Failures>,
    pub(super) slots: IndexVec<SlotId, (MissionId, Ticks)>,
    /// The needs that wait for each pool.
    pub(super) users: IndexVec<PoolId, Vec<NeedId>>,
    empirical: Vec<Alias>,
}

impl Model {
    pub fn new(
        settings: Settings,
        tasks: &Table,
        outcomes: &Table,
        parts: &Table,
    ) -> Result<Self, Error> {
        let rates: Vec<f64> = outcomes.rows(["rate"])?.map(|[rate]| rate).collect();
        let failures = settings.fleets.iter().map(|fleet| {
            let rates = &rates[fleet.outcomes.0 as usize..fleet.outcomes.1 as usize];
            Failures {
                mean_flight_hours: 1.0 / rates.iter().sum::<f64>(),
                outcomes: Alias::new(rates),
            }
        });
        let mut users: IndexVec<PoolId, _> = vec![Vec::new(); settings.pools.len()].into();
        for (id, need) in settings.needs.iter_enumerated() {
            need.limited.iter().for_each(|&(pool, _)| users[pool].push(id));
        }
        let weights = |table: &Vec<(f64, f64)>| table.iter().map(|row| row.1).collect::<Vec<_>>();
        let parts = parts.rows(["stock", "depot_hours"])?.map(|[stock, depot_hours]| Part {
            stock: given(stock).map(|stock| stock as u32),
            depot: ticks(depot_hours),
        });
        Ok(Self {
            tasks: read_tasks(tasks)?,
            outcomes: read_outcomes(outcomes)?,
            parts: parts.collect(),
            failures: failures.collect(),
            users,
            slots: (settings.missions.iter_enumerated())
                .flat_map(|(id, mission)| {
                    mission.takeoffs.iter().map(move |&hour| (id, ticks(hour)))
                })
                .collect(),
            empirical: settings.empirical.iter().map(|table| Alias::new(&weights(table))).collect(),
            settings,
        })
    }

    pub(super) fn measured_from(&self) -> Ticks {
        u64::from(self.settings.warmup_days) * DAY
    }

    pub(super) fn tails(&self) -> usize {
        self.settings.fleets.iter().map(|fleet| fleet.aircraft as usize).sum()
    }

    /// The time and the need of one performance of a task.
    #[inline(always)]
    pub(super) fn draw(&self, task: TaskId, key: Key) -> (Ticks, NeedId) {
        let task = &self.tasks[task];
        let mut stream = key.stream();
        let multiple = match task.spread {
            Spread::Fixed => 1.0,
            Spread::Exponential => stream.exponential(),
            Spread::Normal { cv } => (1.0 + f64::from(cv) * stream.normal()).clamp(0.0, 2.0),
            Spread::Lognormal { sigma } => {
                let sigma = f64::from(sigma);
                libm::exp(sigma * (stream.normal() - sigma / 2.0))
            }
            Spread::Empirical(table) => {
                let row = self.empirical[table as usize].pick(&mut stream);
                self.settings.empirical[table as usize][row].0
            }
        };
        let (larger, chance) = task.larger;
        let is_larger = chance > 0.0 && stream.uniform() < chance.into();
        (ticks(task.hours * multiple), if is_larger { larger } else { task.need })
    }
}

fn read_tasks(table: &Table) -> Result<IndexVec<TaskId, Task>, Error> {
    let rows = table.rows(["hours", "shape", "cv", "need", "larger_need", "p_larger", "labour"])?;
    let tasks = rows.map(|[hours, shape, cv, need, larger_need, p_larger, labour]| Task {
        hours,
        spread: match shape as u32 {
            0 => Spread::Fixed,
            1 => Spread::Exponential,
            2 => Spread::Normal { cv: cv as f32 },
            3 => Spread::Lognormal { sigma: libm::log1p(cv * cv).sqrt() as f32 },
            table => Spread::Empirical(table - 4),
        },
        need: NeedId::new(need as usize),
        larger: (NeedId::new(larger_need as usize), p_larger as f32),
        labour: labour as u32,
    });
    Ok(tasks.collect())
}

fn read_outcomes(table: &Table) -> Result<IndexVec<OutcomeId, Outcome>, Error> {
    let rows = table.rows(["task_0", "task_1", "task_2", "task_3", "part", "bench", "to_depot"])?;
    let outcomes = rows.map(|[tasks @ .., part, bench, to_depot]| Outcome {
        tasks: tasks.map(|task| TaskId::new(task as usize)),
        steps: tasks.iter().filter(|task| !task.is_nan()).count() as u8,
        removal: given(part).map(|part| Removal {
            part: PartId::new(part),
            bench: TaskId::new(bench as usize),
            to_depot: to_depot > 0.0,
        }),
    });
    Ok(outcomes.collect())
}
