//! Trade studies.

use std::num::NonZero;

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray1, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rmcore::Workers;
use rmcore::average::Figure;
use rmcore::trade::{self, Axis, Field, Quantity, Sampler, Shape, Uncertain};

use crate::calls::{interruptible, to_python};
use crate::study::{Study, Table, columns};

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
        with_depot: bool,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<()> {
        let out = out.as_slice_mut()?;
        interruptible(py, threads, |workers| self.0.run(first, out, with_depot, workers))
    }

    fn solve<'py>(
        &self,
        py: Python<'py>,
        figure: usize,
        targets: PyReadonlyArray1<f64>,
        threads: Option<NonZero<usize>>,
    ) -> PyResult<Table<'py>> {
        let (figure, targets) = (figure_at(figure)?, targets.as_slice()?);
        Ok(columns(
            py,
            &interruptible(py, threads, |workers| self.0.solve(figure, targets, workers))?,
        ))
    }
}

fn figure_at(position: usize) -> PyResult<Figure> {
    Figure::ALL.get(position).copied().ok_or_else(|| PyValueError::new_err("no such figure"))
}

#[pyfunction]
pub fn gradient(
    py: Python,
    study: &Study,
    figure: usize,
    quantity: &str,
    mut out: PyReadwriteArray1<f64>,
    threads: Option<NonZero<usize>>,
) -> PyResult<()> {
    let quantity = match quantity {
        "value" => Quantity::Value,
        "derivative" => Quantity::Derivative,
        _ => Quantity::Elasticity,
    };
    let (figure, out) = (figure_at(figure)?, out.as_slice_mut()?);
    py.detach(|| trade::gradient(&study.0, figure, quantity, out, &Workers::new(threads)))
        .map_err(to_python)
}

/// `inputs` holds each address with its CV, range or triangle, and whether its draw is common.
#[pyfunction]
pub fn sample<'py>(
    py: Python<'py>,
    study: &Study,
    inputs: Vec<(Address, Vec<f64>, bool)>,
    seed: u64,
    streams: Vec<u64>,
    samples: usize,
    threads: Option<NonZero<usize>>,
) -> PyResult<Table<'py>> {
    let (mut addresses, mut uncertain) = (Vec::new(), Vec::new());
    for (address, numbers, common) in &inputs {
        let shape = match numbers[..] {
            [cv] => Shape::lognormal(cv),
            [low, high] => Shape::Uniform { low, high },
            [low, mode, high] => Shape::Triangular { low, mode, high },
            _ => return Err(PyValueError::new_err("no such distribution")),
        };
        addresses.push(address.to_core()?);
        uncertain.push(Uncertain { shape, common: *common });
    }
    let rows = interruptible(py, threads, |workers| {
        Sampler::new(&study.0, &addresses, &uncertain)?.run(seed, &streams, samples, workers)
    })?;
    Ok(columns(py, &rows))
}

type DesignOption<'py> = (f64, Option<u32>, Vec<(Address<'py>, f64)>);

/// A row for each set on the frontier with a column for each option, and whether that is proved.
#[pyfunction]
pub fn frontier<'py>(
    py: Python<'py>,
    study: &Study,
    options: Vec<DesignOption>,
    figure: usize,
    budget: f64,
    threads: Option<NonZero<usize>>,
) -> PyResult<(Bound<'py, PyArray2<bool>>, bool)> {
    let mut own = Vec::new();
    for (cost, group, changes) in &options {
        let changes = changes.iter().map(|(address, factor)| Ok((address.to_core()?, *factor)));
        own.push(trade::DesignOption {
            cost: *cost,
            group: *group,
            changes: changes.collect::<PyResult<_>>()?,
        });
    }
    let figure = figure_at(figure)?;
    let (points, proved) =
        interruptible(py, threads, |w| trade::frontier(&study.0, &own, figure, budget, w))?;
    let sets = Array2::from_shape_fn((points.len(), own.len()), |(row, option)| {
        points[row].set.has(option)
    });
    Ok((sets.into_pyarray(py), proved))
}
