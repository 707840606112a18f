//! A study in Rust, and the average-value model on it.

use std::num::NonZero;

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rmcore::average::{self, Basis, FIGURES, Measure};
use rmcore::{Workers, study};

use crate::calls::to_python;

type Column<'py> = PyReadonlyArray1<'py, f64>;
pub type Table<'py> = Bound<'py, PyArray2<f64>>;

#[pyclass(frozen, module = "rmcore._core")]
pub struct Study(pub study::Study);

#[pymethods]
impl Study {
    #[new]
    fn new(
        subsystems: [Column; 3],
        lrus: [Column; 3],
        lru_subsystems: PyReadonlyArray1<u32>,
        tasks: [Column; 2],
        task_slots: PyReadonlyArray1<u32>,
    ) -> PyResult<Self> {
        let columns = study::Columns {
            subsystems: slices(&subsystems)?,
            lrus: slices(&lrus)?,
            lru_subsystems: lru_subsystems.as_slice()?,
            tasks: slices(&tasks)?,
            task_slots: task_slots.as_slice()?,
        };
        study::Study::new(&columns).map(Self).map_err(to_python)
    }

    fn evaluate(&self, py: Python, threads: Option<NonZero<usize>>) -> PyResult<[f64; FIGURES]> {
        let figures = py.detach(|| average::evaluate(&self.0, &Workers::new(threads)));
        Ok(figures.map_err(to_python)?.to_array())
    }

    fn by_subsystem<'py>(&self, py: Python<'py>) -> Table<'py> {
        columns(py, &py.detach(|| average::by_subsystem(&self.0)))
    }

    fn by_lru<'py>(&self, py: Python<'py>) -> Table<'py> {
        columns(py, &py.detach(|| average::by_lru(&self.0)))
    }

    fn event_rates<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        py.detach(|| average::event_rates(&self.0)).into_pyarray(py)
    }

    fn matrix<'py>(
        &self,
        py: Python<'py>,
        subsystems: PyReadonlyArray1<u32>,
        figure: &str,
    ) -> PyResult<Table<'py>> {
        let (measure, basis) = match figure {
            "mttr" => (Measure::Mttr, Basis::PerAction),
            "mmh" => (Measure::Mmh, Basis::PerAction),
            "mttr_percent" => (Measure::Mttr, Basis::Percent),
            "mmh_percent" => (Measure::Mmh, Basis::Percent),
            "mttr_per_1000fh" => (Measure::Mttr, Basis::Per1000FlightHours),
            "mmh_per_1000fh" => (Measure::Mmh, Basis::Per1000FlightHours),
            _ => return Err(PyValueError::new_err(format!("no matrix of {figure}"))),
        };
        let subsystems = subsystems.as_slice()?;
        let rows = py.detach(|| average::matrix(&self.0, subsystems, measure, basis));
        Ok(columns(py, &rows.map_err(to_python)?))
    }
}

fn slices<'a, const N: usize>(columns: &'a [Column; N]) -> PyResult<[&'a [f64]; N]> {
    let mut slices = [&[][..]; N];
    for (slice, column) in slices.iter_mut().zip(columns) {
        *slice = column.as_slice()?;
    }
    Ok(slices)
}

/// Rows turned into contiguous columns, which Polars takes over without a copy.
pub fn columns<'py, const N: usize>(py: Python<'py>, rows: &[[f64; N]]) -> Table<'py> {
    Array2::from_shape_fn((N, rows.len()), |(column, row)| rows[row][column]).into_pyarray(py)
}

#[pyclass(frozen, module = "rmcore._core")]
pub struct Ids(rmcore::Ids);

#[pymethods]
impl Ids {
    #[new]
    fn new(text: String, lengths: PyReadonlyArray1<u32>) -> PyResult<Self> {
        rmcore::Ids::new(text, lengths.as_slice()?).map(Self).map_err(to_python)
    }

    fn matching<'py>(&self, py: Python<'py>, pattern: &str) -> Bound<'py, PyArray1<u32>> {
        self.0.matching(pattern).into_pyarray(py)
    }
}
