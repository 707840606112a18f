//! The factor on one address at which a figure meets a target.
//!
//! Every figure is monotonic in any one factor. Bisection on the bits of the factor, whose order is
//! that of the numbers, ends at neighbouring floats in at most 63 steps.

use super::sweep::Sweep;
use crate::average::Figure;
use crate::error::{Error, require};
use crate::lanes::{LANES, Lanes, vectorised};
use crate::workers::Workers;

const PIECE: usize = 1024;

/// For one variant: the factor that comes nearest to its target, and the figure there.
pub type Solution = [f64; 2];

impl Sweep {
    /// Solves for the last address, between the least and the greatest value of its axis. The other
    /// addresses take the values of their variants, one for each target.
    pub fn solve(
        &self,
        figure: Figure,
        targets: &[f64],
        workers: &Workers,
    ) -> Result<Vec<Solution>, Error> {
        require(!self.axes().is_empty(), "there is nothing to solve for")?;
        let pieces = (0..).step_by(PIECE).zip(targets.chunks(PIECE)).collect();
        let solved = workers.map(pieces, |(first, targets)| {
            vectorised(
                #[inline(always)]
                || self.bisect(figure, first, targets, workers),
            )
        })?;
        Ok(solved.concat())
    }

    #[inline(always)]
    fn bisect(
        &self,
        figure: Figure,
        first: u64,
        targets: &[f64],
        workers: &Workers,
    ) -> Result<Vec<Solution>, Error> {
        let unknown = self.axes().len() - 1;
        let (least, most) = self.axes()[unknown].range();
        let (mut addresses, mut products) = self.scratch();
        let mut solutions = Vec::with_capacity(targets.len());
        for (first, targets) in (first..).step_by(LANES).zip(targets.chunks(LANES)) {
            for (lanes, axis) in addresses.iter_mut().zip(self.axes()) {
                axis.fill(first, &mut lanes.0);
            }
            let target = Lanes::load(targets, 0.0);
            let (mut factors, mut figures) = ([least, most].map(Lanes::splat), [Lanes::ZERO; 2]);
            let mut slope = Lanes::ZERO;
            // The first two steps evaluate the ends.
            for step in 0..65 {
                workers.proceed()?;
                let middle = factors[0]
                    .zip(factors[1], |a, b| f64::from_bits(a.to_bits().midpoint(b.to_bits())));
                addresses[unknown] = factors.get(step).copied().unwrap_or(middle);
                let value = self.evaluate(&addresses, &mut products)[figure as usize];
                if step < 2 {
                    figures[step] = value;
                    slope = figures[1] - figures[0];
                    continue;
                }
                for lane in 0..LANES {
                    let (value, target) = (value.0[lane], target.0[lane]);
                    let end = usize::from(if slope.0[lane] > 0.0 {
                        value >= target
                    } else {
                        value <= target
                    });
                    (factors[end].0[lane], figures[end].0[lane]) = (middle.0[lane], value);
                }
            }
            solutions.extend(targets.iter().enumerate().map(|(lane, target)| {
                let [low, high] = figures.map(|figure| (figure.0[lane] - target).abs());
                let end = usize::from(high < low);
                [factors[end].0[lane], figures[end].0[lane]]
            }));
        }
        Ok(solutions)
    }
}
