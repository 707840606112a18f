//! Trade studies on the average-value model (DAIS § IV).
//!
//! Written in outcome rates, each figure but availability is a polynomial in the values of the
//! addresses. [`collapse`] finds those polynomials in one pass over the study, after which a
//! variant costs the same for any number of LRUs. [`availability`] treats the product that is left.

mod address;
mod availability;
mod collapse;
mod gradient;
mod products;
mod sampling;
mod select;
mod series;
mod solve;
mod sweep;

pub use address::{Address, Field};
pub use gradient::{Quantity, gradient};
pub use sampling::{Sampler, Shape, Uncertain};
pub use select::{DesignOption, frontier};
pub use sweep::{Axis, Sweep};
