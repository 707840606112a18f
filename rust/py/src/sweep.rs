//! Addresses and sweeps.

use std::num::NonZero;

use numpy::{PyReadonlyArray1, PyReadwriteArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rmcore::trade::{self, Axis, Field};

use crate::calls::interruptible;
use crate::study::Study;

/// `rmcore.trade.addresses.Address`.
#[derive(FromPyObject)]
pub struct Address<'py> {
    quantity: String,
    events: (usize, usize),
    items: PyReadonlyArray1<'py, u32>,
    replaces: bool,
}

impl Address<'_> {
    pub fn to_core(&self) -> PyResult<trade::Address<'_>> {
        let events = self.events.0..self.events.1;
        let field = match self.quantity.as_str() {
            "mfhbma" => Field::Mfhbma,
            "cnd.rate" => Field::CndRate,
            "minor.rate" => Field::MinorRate,
            "rate" => Field::Rate,
            "ok.rate" => Field::OkRate,
            "nrts.share" => Field::NrtsShare,
            "hours" => Field::Hours(events),
            "crew" => Field::Crew(events),
            other => return Err(PyValueError::new_err(format!("no field {other}"))),
        };
        Ok(trade::Address { field, items: self.items.as_slice()?, replaces: self.replaces })
    }
}

#[pyclass(frozen, module = "rmcore._core")]
pub struct Sweep(trade::Sweep);

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        py: Python,
        study: &Study,
        subsystems: (usize, usize),
        addresses: Vec<Address>,
        axes: Vec<(PyReadonlyArray1<f64>, u64)>,
    ) -> PyResult<Self> {
        let addresses: Vec<_> = addresses.iter().map(Address::to_core).collect::<PyResult<_>>()?;
        let axes = axes
            .iter()
            .map(|(values, stride)| Axis { values: values.as_array().to_vec(), stride: *stride })
            .collect();
        let subsystems = subsystems.0..subsystems.1;
        interruptible(py, None, |workers| {
            trade::Sweep::new(&study.0, subsystems, &addresses, axes, workers).map(Self)
        })
    }

    fn run(
        &self,
        py: Python,
        first: u64,
        mut out: PyReadwriteArray2<f64>,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<()> {
        let out = out.as_slice_mut()?;
        interruptible(py, threads, |workers| self.0.run(first, out, workers))
    }
}
