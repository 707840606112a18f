//! The average-value model of AFHRL-TR-78-2 (DAIS), Appendix C. "Algorithm n" is that appendix's.

mod figures;
mod matrix;
mod workload;

pub use figures::{FIGURES, Figures, evaluate};
pub use matrix::{Basis, Measure, matrix};
pub use workload::{by_lru, by_subsystem, event_rates};
