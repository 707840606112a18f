//! The routines of ARMS § 2.4, each in a file of its name.

// § 2.4.1 and 2.4.2
mod aircraft_complement;
mod alert_standby;
mod mission_generator;

// § 2.4.3, aircraft operations, and § 3.1.9
mod combat_damage;
mod inflight;
mod mission_assignment;
mod postflight;
mod preparation_preflight;

// § 2.4.4, inspection
mod line_inspection;
mod scheduled_inspection;

// § 2.4.5 and 2.4.6, repair
mod aircraft_release;
mod manpower_acquisition;
mod manpower_assessment;
mod repair_assessment;
mod unscheduled_maintenance;

// § 2.4.7 to 2.4.11
mod cannibalization;
mod data_compilation;
mod maintenance_determination;
mod manpower_control;
mod nors;
mod parts_repair;
mod squawks;

pub use maintenance_determination::{Draw, draws};
pub use manpower_control::Roster;
pub use mission_generator::Calls;

/// What nearly every routine uses.
mod prelude {
    pub use crate::random::Key;
    pub use crate::sim::aircraft::*;
    pub use crate::sim::calendar::Event;
    pub use crate::sim::ids::*;
    pub use crate::sim::job::{Job, Priority, Purpose, Stage};
    pub use crate::sim::ledger::*;
    pub use crate::sim::model::{Luck, Model, Outcome};
    pub use crate::sim::state::State;
    pub use crate::sim::time::{DAY, Ticks, scaled, ticks};
    pub use crate::sim::trace::Note;
}
