//! The routines of ARMS § 2.4.

mod aircraft_complement;
mod mission_generator;

mod inflight;
mod mission_assignment;

mod data_compilation;
mod maintenance_determination;
mod manpower_acquisition;
mod nors_cannibalization;
mod parts_repair;
mod unscheduled_maintenance;

pub use maintenance_determination::{Draw, draws};
