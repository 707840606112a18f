//! The system figures of every variant in a grid.

use std::ops::Range;

use super::address::{Address, Reach};
use super::availability::Availability;
use super::collapse::collapse;
use super::products::{Polynomial, Products};
use crate::average::FIGURES;
use crate::error::{Error, require};
use crate::lanes::{LANES, Lanes, vectorised};
use crate::study::Study;
use crate::workers::Workers;

/// Variants in a thread's piece of work.
const PIECE: usize = 4096;

/// An address's values: variant n takes `values[n / stride % values.len()]`.
#[derive(Clone, Debug)]
pub struct Axis {
    pub values: Vec<f64>,
    pub stride: u64,
}

impl Axis {
    pub(super) fn range(&self) -> (f64, f64) {
        self.values.iter().fold((f64::INFINITY, 0.0), |(low, high), &v| (v.min(low), v.max(high)))
    }

    /// Writes the values of the variants from `first` on.
    pub(super) fn fill(&self, first: u64, mut out: &mut [f64]) {
        // After one period, copying is faster than writing short runs.
        let period = self.stride.saturating_mul(self.values.len() as u64);
        if period < out.len() as u64 {
            let mut filled = period as usize;
            self.fill(first, &mut out[..filled]);
            while filled < out.len() {
                let count = filled.min(out.len() - filled);
                out.copy_within(..count, filled);
                filled += count;
            }
            return;
        }
        let mut index = (first / self.stride % self.values.len() as u64) as usize;
        let mut repeats = self.stride - first % self.stride;
        while !out.is_empty() {
            let (run, rest) = out.split_at_mut(repeats.min(out.len() as u64) as usize);
            run.fill(self.values[index]);
            index = if index + 1 == self.values.len() { 0 } else { index + 1 };
            (out, repeats) = (rest, self.stride);
        }
    }
}

/// A study collapsed for one grid. Any run of its variants can then be computed on its own.
#[derive(Debug)]
pub struct Sweep {
    axes: Vec<Axis>,
    products: Products,
    /// Actions, MTTR, flight-line MMH, shop MMH and returns to the depot per 1000 flight hours.
    sums: [Polynomial; 5],
    availability: Availability,
}

impl Sweep {
    /// Plans a sweep of the figures of `subsystems`, with one axis for each address.
    pub fn new(
        study: &Study,
        subsystems: Range<usize>,
        addresses: &[Address],
        axes: Vec<Axis>,
        workers: &Workers,
    ) -> Result<Self, Error> {
        require(subsystems.end <= study.subsystems.len(), "no such subsystem")?;
        require(axes.len() == addresses.len(), "each address needs one axis")?;
        require(axes.iter().all(|a| a.stride > 0 && !a.values.is_empty()), "an axis is empty")?;

        let mut products = Products::new();
        let reach = Reach::new(study, addresses, &mut products)?;
        let totals = collapse(study, subsystems, &reach, &mut products, workers)?;

        let bounds = products.bounds(&axes.iter().map(Axis::range).collect::<Vec<_>>());
        let variants = axes.iter().map(|a| a.stride.saturating_mul(a.values.len() as u64)).max();
        let availability = Availability::new(totals.downtimes, &bounds, variants.unwrap_or(1));
        let sums = [
            totals.actions,
            totals.mttr,
            totals.flightline_mmh,
            totals.shop_mmh,
            totals.depot_returns,
        ];
        Ok(Self { axes, products, sums: sums.map(|total| total.scaled(1000.0)), availability })
    }

    pub(super) fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// Room for a block's addresses and products.
    pub(super) fn scratch(&self) -> (Vec<Lanes>, Vec<Lanes>) {
        (vec![Lanes::ZERO; self.axes.len()], vec![Lanes::ZERO; self.products.len()])
    }

    /// The system figures of a block of variants, and then their returns to the depot.
    #[inline(always)]
    pub(super) fn evaluate(
        &self,
        addresses: &[Lanes],
        products: &mut [Lanes],
    ) -> [Lanes; FIGURES + 1] {
        self.products.evaluate(addresses, products);
        let mut block = [Lanes::ZERO; FIGURES + 1];
        for (sum, figure) in self.sums.iter().zip([0, 1, 3, 4, FIGURES]) {
            // A depot share of exactly 1 can round the shop's repairs to just under 0.
            block[figure] = sum.evaluate(products).map(|v| if v < 0.0 { 0.0 } else { v });
        }
        block[2] = block[3] + block[4];
        block[5] = self.availability.evaluate(products);
        block
    }

    /// Fills `out` with the variants from `first` on: a column for each address, and then one for
    /// each system figure, and if asked for one of returns to the depot.
    pub fn run(
        &self,
        first: u64,
        out: &mut [f64],
        with_depot: bool,
        workers: &Workers,
    ) -> Result<(), Error> {
        let width = self.axes.len() + FIGURES + usize::from(with_depot);
        let rows = out.len() / width;
        require(rows > 0 && rows * width == out.len(), "the result has the wrong size")?;

        let starts = (first..).step_by(PIECE).take(rows.div_ceil(PIECE));
        let mut pieces: Vec<_> = starts.map(|start| (start, Vec::with_capacity(width))).collect();
        for column in out.chunks_exact_mut(rows) {
            for (piece, part) in pieces.iter_mut().zip(column.chunks_mut(PIECE)) {
                piece.1.push(part);
            }
        }
        workers.map(pieces, |(start, mut columns)| {
            let (values, figures) = columns.split_at_mut(self.axes.len());
            for (axis, column) in self.axes.iter().zip(values.iter_mut()) {
                axis.fill(start, column);
            }
            vectorised(
                #[inline(always)]
                || compute(self, values, figures, workers),
            )
        })?;
        Ok(())
    }
}

#[inline(always)]
fn compute(
    sweep: &Sweep,
    values: &[&mut [f64]],
    figures: &mut [&mut [f64]],
    workers: &Workers,
) -> Result<(), Error> {
    let (mut addresses, mut products) = sweep.scratch();
    // Stays 0 until a figure is infinite or NaN.
    let mut poison = Lanes::ZERO;
    for row in (0..figures[0].len()).step_by(LANES) {
        workers.proceed()?;
        for (lanes, column) in addresses.iter_mut().zip(values) {
            *lanes = Lanes::load(&column[row..], column[row]);
        }
        let block = sweep.evaluate(&addresses, &mut products);
        for (lanes, column) in block.iter().zip(figures.iter_mut()) {
            poison += *lanes * 0.0;
            lanes.store(&mut column[row..]);
        }
    }
    if poison.sum() == 0.0 { Ok(()) } else { Err(Error::Overflow) }
}

#[cfg(test)]
mod tests {
    use super::super::Field;
    use super::*;

    fn sweep_radio(field: Field, values: &[f64]) -> Result<Vec<f64>, Error> {
        let workers = Workers::new(None);
        let address = Address { field, items: &[0], replaces: false };
        let axis = Axis { values: values.to_vec(), stride: 1 };
        let sweep = Sweep::new(&Study::uhf_radios(1), 0..1, &[address], vec![axis], &workers)?;
        let mut out = vec![0.0; values.len() * (1 + FIGURES)];
        sweep.run(0, &mut out, false, &workers)?;
        Ok(out[3 * values.len()..4 * values.len()].to_vec())
    }

    #[test]
    fn man_hours_fall_in_proportion_to_mfhbma() {
        let mmh = sweep_radio(Field::Mfhbma, &[1.0, 1.2, 1.4]).unwrap();
        assert_eq!(format!("{mmh:.3?}"), "[150.038, 125.032, 107.170]");
    }

    #[test]
    fn an_infinite_figure_is_an_error() {
        assert!(matches!(sweep_radio(Field::Rate, &[1.0, 1e308]), Err(Error::Overflow)));
    }

    #[test]
    fn an_axis_can_start_at_any_variant() {
        let mut out = [0.0; 8];
        Axis { values: vec![1.0, 2.0, 3.0], stride: 2 }.fill(9, &mut out);
        assert_eq!(out, [2.0, 3.0, 3.0, 1.0, 1.0, 2.0, 2.0, 3.0]);
    }
}
