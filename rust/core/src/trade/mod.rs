//! Trade studies on the average-value model (DAIS § IV).
//!
//! Written in outcome rates, each figure but availability is a polynomial in the values of the
//! addresses. [`collapse`] finds those polynomials in one pass over the study, after which a
//! variant costs the same for any number of LRUs. [`availability`] treats the product that is left.

mod address;
mod availability;
mod collapse;
mod products;
mod series;
mod sweep;

pub use address::{Address, Field};
pub use sweep::{Axis, Sweep};
