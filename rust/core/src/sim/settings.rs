//! The scenario as `rmcore.fleet.model` hands it over: checked, with positions in place of names.

use index_vec::IndexVec;
use serde::Deserialize;

use super::ids::{FleetId, MissionId, NeedId, PoolId};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub days: u32,
    pub warmup_days: u32,
    pub fleets: IndexVec<FleetId, Fleet>,
    pub missions: IndexVec<MissionId, Mission>,
    /// The size of each pool; none if it is unlimited.
    pub pools: IndexVec<PoolId, Option<u32>>,
    pub needs: IndexVec<NeedId, Need>,
    /// Empirical distributions, as pairs of a multiple of the mean and its weight.
    pub empirical: Vec<Vec<(f64, f64)>>,
    /// How many kinds of labour the ledger tells apart.
    pub labours: usize,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fleet {
    pub aircraft: u32,
    /// Its rows of the outcomes table, from and to.
    pub outcomes: (u32, u32),
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mission {
    pub fleet: FleetId,
    /// Hours after midnight.
    pub takeoffs: Vec<f64>,
    /// Whether it flies on each day of the week. The first measured day is the first of them.
    pub weekdays: [bool; 7],
    pub aircraft: u32,
    pub hours: f64,
    pub delay_hours: f64,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Need {
    pub crew: f64,
    /// How many from each pool that can run short.
    pub limited: Vec<(PoolId, u32)>,
    pub unlimited: Vec<(PoolId, u32)>,
}
