//! The fleet simulation.

use std::collections::HashMap;
use std::num::NonZero;

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;
use rmcore::sim;

use crate::calls::{interruptible, reporting, to_python};

type Columns<'py> = HashMap<String, PyReadonlyArray1<'py, f64>>;
type Books<'py> = Vec<Bound<'py, PyArray1<f64>>>;

#[pyclass(frozen, module = "rmcore._core")]
pub struct Model(sim::Model);

#[pymethods]
impl Model {
    #[classattr]
    const TICKS_PER_HOUR: u64 = sim::TICKS_PER_HOUR;

    #[new]
    fn new(
        settings: &Bound<PyAny>,
        tasks: Columns,
        outcomes: Columns,
        parts: Columns,
    ) -> PyResult<Self> {
        let settings = pythonize::depythonize(settings)?;
        let model = sim::Model::new(settings, &table(&tasks)?, &table(&outcomes)?, &table(&parts)?);
        model.map(Self).map_err(to_python)
    }

    #[staticmethod]
    fn layout() -> Vec<(&'static str, &'static [&'static str])> {
        sim::layout().to_vec()
    }

    #[staticmethod]
    fn notes() -> &'static [&'static str] {
        sim::note_names()
    }

    fn cells(&self) -> usize {
        sim::cells(&self.0)
    }

    fn replicate<'py>(
        &self,
        py: Python<'py>,
        seed: u64,
        replications: (u64, u64),
        threads: Option<NonZero<usize>>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Books<'py>>> {
        let range = replications.0..replications.1;
        let runs = reporting(py, threads, progress, |w| sim::replicate(&self.0, seed, range, w))?;
        let to_numpy =
            |books: Vec<Vec<f64>>| books.into_iter().map(|b| b.into_pyarray(py)).collect();
        Ok(runs.into_iter().map(to_numpy).collect())
    }

    fn trace<'py>(
        &self,
        py: Python<'py>,
        seed: u64,
        replication: u64,
    ) -> PyResult<Bound<'py, PyArray2<i64>>> {
        let entries = interruptible(py, None, |w| sim::trace(&self.0, seed, replication, w))?;
        let cell = |(column, row): (usize, usize)| {
            let entry: &sim::Entry = &entries[row];
            let tail = entry.tail.map_or(-1, |tail| tail.raw().into());
            let job = entry.job.map_or(-1, |job| job as i64);
            [entry.time as i64, entry.note as i64, tail, job, entry.subject as i64][column]
        };
        Ok(Array2::from_shape_fn((5, entries.len()), cell).into_pyarray(py))
    }

    fn draws(
        &self,
        seed: u64,
        replication: u64,
        fleet: usize,
        number: u32,
        count: usize,
    ) -> Vec<sim::Draw> {
        sim::draws(&self.0, seed, replication, fleet, number, count)
    }
}

fn table<'a>(columns: &'a Columns) -> PyResult<sim::Table<'a>> {
    let slices = columns.iter().map(|(name, column)| Ok((name.clone(), column.as_slice()?)));
    slices.collect::<PyResult<_>>().map(sim::Table)
}
