//! The average-value model of AFHRL-TR-78-2 (DAIS), Appendix C. "Algorithm n" is that appendix's.

mod figures;
mod matrix;
mod workload;

pub(crate) use figures::Action;
pub use figures::{FIGURES, Figure, Figures, evaluate};
pub use matrix::{Basis, Measure, matrix};
pub use workload::{by_lru, by_subsystem, event_rates};
