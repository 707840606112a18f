//! The fleet simulation of USAAMRDL TR 71-43 (ARMS). Section numbers are that report's.
//!
//! A [`Model`] never changes. Each replication has a fresh `State`, which `engine` advances from
//! event to event; `routines` holds what the events do, in a file for each ARMS routine.

mod aircraft;
mod calendar;
mod engine;
mod ids;
mod job;
mod ledger;
mod model;
mod routines;
mod settings;
mod slab;
mod state;
mod tables;
mod time;
mod trace;

pub use engine::{replicate, trace};
pub use ledger::{cells, layout};
pub use model::Model;
pub use routines::{Draw, draws};
pub use settings::Settings;
pub use tables::Table;
pub use time::TICKS_PER_HOUR;
pub use trace::{Entry, note_names};
