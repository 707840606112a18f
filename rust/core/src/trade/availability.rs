//! System availability, Π 1/(1 + x), across a block of variants (algorithm 12).
//!
//! x is a subsystem's flight-line hours per flight hour: a polynomial with no negative term.
//! Subsystems whose polynomials have the same products form a group. In each group the small x go
//! into one [`Series`] for Σ ln(1 + x), as far as [`TOLERANCE`] allows and only where that is
//! cheaper. The others are multiplied out one by one.

use rustc_hash::FxHashMap;

use super::products::{Polynomial, Product};
use super::series::{self, Series};
use crate::lanes::Lanes;

/// The most that cutting off all the series together may change availability, relatively.
pub const TOLERANCE: f64 = 1e-13;

/// Products above this could make a series' coefficients underflow while they still matter.
const LARGEST_SERIES_PRODUCT: f64 = 1e30;

/// Subsystems with the same products, and a row of coefficients for each.
#[derive(Debug)]
struct Group {
    products: Vec<Product>,
    coefficients: Vec<f64>,
}

impl Group {
    fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coefficients.chunks_exact(self.products.len())
    }
}

/// The x of every subsystem.
#[derive(Debug, Default)]
pub(super) struct Downtimes {
    groups: Vec<Group>,
    known: FxHashMap<Vec<Product>, usize>,
    shape: Vec<Product>,
}

impl Downtimes {
    pub fn push(&mut self, downtime: &Polynomial) {
        self.shape.clear();
        self.shape.extend(downtime.0.iter().map(|term| term.1));
        let index = self.known.get(&self.shape).copied().unwrap_or_else(|| {
            self.known.insert(self.shape.clone(), self.groups.len());
            self.groups.push(Group { products: self.shape.clone(), coefficients: Vec::new() });
            self.groups.len() - 1
        });
        self.groups[index].coefficients.extend(downtime.0.iter().map(|term| term.0));
    }
}

#[derive(Debug, Default)]
pub(super) struct Availability {
    /// Σ ln(1 + x) over the subsystems whose x no address changes.
    constant: f64,
    series: Vec<Series>,
    exact: Vec<Group>,
}

impl Availability {
    /// Plans for `variants` evaluations, in which no product exceeds its entry in `bounds`.
    pub fn new(downtimes: Downtimes, bounds: &[f64], variants: u64) -> Self {
        let subsystems: usize = downtimes.groups.iter().map(|group| group.rows().len()).sum();
        let mut plan = Self::default();
        for group in downtimes.groups {
            if group.products == [Product::ONE] {
                plan.constant += group.coefficients.iter().map(|&x| libm::log1p(x)).sum::<f64>();
            } else {
                let tolerance = TOLERANCE * group.rows().len() as f64 / subsystems as f64;
                plan.divide(group, bounds, tolerance, variants);
            }
        }
        plan
    }

    /// Divides a group between a series and exact evaluation, at the least cost.
    fn divide(&mut self, group: Group, bounds: &[f64], tolerance: f64, variants: u64) {
        let bounds: Vec<f64> = group.products.iter().map(|p| bounds[p.index()]).collect();
        let largest = |row: &[f64]| row.iter().zip(&bounds).map(|(c, bound)| c * bound).sum();
        let mut members: Vec<(f64, &[f64])> = group.rows().map(|row| (largest(row), row)).collect();
        members.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let width = group.products.len();
        let cost = |degree: usize, covered: usize| {
            let terms = series::terms(width, degree);
            let set_up = terms * covered as f64 / variants as f64;
            1.5 * (terms + set_up) + ((members.len() - covered) * (width + 1)) as f64
        };
        let mut best = (0, 0);
        if bounds.iter().all(|&bound| bound <= LARGEST_SERIES_PRODUCT) {
            for degree in 1..=series::MAX_DEGREE {
                let covered = series::covered(members.iter().map(|m| m.0), degree, tolerance);
                if cost(degree, covered) < cost(best.0, best.1) {
                    best = (degree, covered);
                }
                if covered == members.len() {
                    break;
                }
            }
        }

        let rows: Vec<&[f64]> = members.iter().map(|member| member.1).collect();
        let (small, large) = rows.split_at(best.1);
        if !small.is_empty() {
            self.series.push(Series::new(&group.products, small, best.0));
        }
        if !large.is_empty() {
            let coefficients = large.concat();
            self.exact.push(Group { products: group.products, coefficients });
        }
    }

    #[inline(always)]
    pub fn evaluate(&self, products: &[Lanes]) -> Lanes {
        let mut logarithm = Lanes::splat(self.constant);
        for series in &self.series {
            logarithm += series.evaluate(products);
        }
        let mut divisor = Lanes::ONE;
        for group in &self.exact {
            for row in group.rows() {
                let mut one_plus_x = Lanes::ONE;
                for (&coefficient, product) in row.iter().zip(&group.products) {
                    one_plus_x += products[product.index()] * coefficient;
                }
                divisor *= one_plus_x;
            }
        }
        (logarithm * -1.0).exp() / divisor
    }
}

#[cfg(test)]
mod tests {
    use super::super::products::{Products, Recipe, Term};
    use super::*;

    /// Checks 2,000 subsystems, the k-th with x = size(k) × (1 + 2a + 3ab), against logarithms.
    fn checked_plan(size: impl Fn(f64) -> f64) -> Availability {
        let mut products = Products::new();
        let [a, b] = [0, 1].map(|address| products.intern(Recipe::Value(address)));
        let ab = products.times(a, b);
        let sizes: Vec<f64> = (1..=2000).map(|k| size(k.into())).collect();
        let mut downtimes = Downtimes::default();
        for &s in &sizes {
            downtimes.push(&Polynomial(vec![
                Term(s, Product::ONE),
                Term(2. * s, a),
                Term(3. * s, ab),
            ]));
        }
        let plan = Availability::new(downtimes, &products.bounds(&[(0.0, 2.0); 2]), 100_000);

        let a = Lanes(std::array::from_fn(|lane| lane as f64 / 15.5));
        let mut values = vec![Lanes::ZERO; products.len()];
        products.evaluate(&[a, Lanes::splat(2.0)], &mut values);
        for (ours, a) in plan.evaluate(&values).0.into_iter().zip(a.0) {
            let logarithm: f64 = sizes.iter().map(|s| (s * (1.0 + 8.0 * a)).ln_1p()).sum();
            assert!((ours / (-logarithm).exp() - 1.0).abs() < 3.0 * TOLERANCE);
        }
        plan
    }

    #[test]
    fn reliable_subsystems_all_go_into_the_series() {
        let plan = checked_plan(|k| 1e-9 * k);
        assert_eq!((plan.series.len(), plan.exact.len()), (1, 0));
    }

    #[test]
    fn unreliable_subsystems_stay_exact_beside_the_series() {
        let plan = checked_plan(|k| 0.5 / (k * k));
        assert_eq!((plan.series.len(), plan.exact.len()), (1, 1));
    }
}
