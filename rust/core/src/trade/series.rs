//! Σ ln(1 + x) over many subsystems, as one polynomial in the products that their x share.
//!
//! For x ≥ 0, the series x − x²/2 + … cut off after degree d errs by at most x^(d+1)/(d+1).
//! Each power of x = Σ cₖ·pₖ expands into monomials of the products pₖ, whose coefficients are
//! summed over the subsystems once.

use super::products::Product;
use crate::lanes::{LANES, Lanes, vectorised};

pub const MAX_DEGREE: usize = 8;

/// The number of monomials of degree 1 to `degree` in `width` products.
pub fn terms(width: usize, degree: usize) -> f64 {
    (1..=degree).fold(1.0, |count, d| count * (width + d) as f64 / d as f64) - 1.0
}

/// How many of the ascending bounds on x fit into a series of `degree` within `tolerance`.
pub fn covered(bounds: impl Iterator<Item = f64>, degree: usize, tolerance: f64) -> usize {
    let mut left = tolerance * (degree + 1) as f64;
    let fits = |&x: &f64| {
        left -= (0..degree).fold(x, |power, _| power * x);
        left >= 0.0
    };
    bounds.take_while(fits).count()
}

/// A monomial: the nearest one before it of the next lower degree, times one more product.
#[derive(Clone, Copy, Debug)]
struct Monomial {
    degree: usize,
    /// The position of `product` in a subsystem's row.
    column: usize,
    product: Product,
    coefficient: f64,
}

#[derive(Debug)]
pub struct Series {
    degree: usize,
    /// The tree of monomials, each parent before its children.
    monomials: Vec<Monomial>,
}

impl Series {
    /// The series for subsystems with these rows of coefficients.
    pub fn new(products: &[Product], rows: &[&[f64]], degree: usize) -> Self {
        let mut series = Self { degree, monomials: Vec::new() };
        series.expand(products, &mut Vec::new(), 1.0);
        let sums = vectorised(
            #[inline(always)]
            || power_sums(&series.monomials, rows, products.len()),
        );
        for (monomial, sum) in series.monomials.iter_mut().zip(sums) {
            monomial.coefficient *= sum;
        }
        series
    }

    /// Lists the monomials that extend `columns`, which can be ordered in `orderings` ways.
    fn expand(&mut self, products: &[Product], columns: &mut Vec<usize>, orderings: f64) {
        for column in columns.last().copied().unwrap_or(0)..products.len() {
            columns.push(column);
            let degree = columns.len();
            let repeats = columns.iter().filter(|&&c| c == column).count();
            let orderings = orderings * degree as f64 / repeats as f64;
            let sign = if degree % 2 == 1 { 1.0 } else { -1.0 };
            let coefficient = sign * orderings / degree as f64;
            self.monomials.push(Monomial {
                degree,
                column,
                product: products[column],
                coefficient,
            });
            if degree < self.degree {
                self.expand(products, columns, orderings);
            }
            columns.pop();
        }
    }

    /// Horner's rule on the tree, from the leaves up.
    #[inline(always)]
    pub fn evaluate(&self, products: &[Lanes]) -> Lanes {
        // Most monomials are leaves, so their sum stays in registers; `sums[d]` gathers the
        // finished children of the open monomial of degree d.
        let mut leaves = Lanes::ZERO;
        let mut sums = [Lanes::ZERO; MAX_DEGREE];
        for monomial in self.monomials.iter().rev() {
            let product = &products[monomial.product.index()];
            let degree = monomial.degree;
            if degree == self.degree {
                leaves += *product * monomial.coefficient;
            } else if degree + 1 == self.degree {
                sums[degree - 1] += *product * (leaves + monomial.coefficient);
                leaves = Lanes::ZERO;
            } else {
                let children = std::mem::replace(&mut sums[degree], Lanes::ZERO);
                sums[degree - 1] += *product * (children + monomial.coefficient);
            }
        }
        sums[0] + leaves
    }
}

/// For each monomial, the product of the matching coefficients, summed over the rows.
#[inline(always)]
fn power_sums(monomials: &[Monomial], rows: &[&[f64]], width: usize) -> Vec<f64> {
    let mut sums = vec![Lanes::ZERO; monomials.len()];
    let mut columns = vec![Lanes::ZERO; width];
    let mut powers = [Lanes::ONE; MAX_DEGREE + 1];
    for block in rows.chunks(LANES) {
        for (index, column) in columns.iter_mut().enumerate() {
            *column =
                Lanes(std::array::from_fn(|lane| block.get(lane).map_or(0.0, |row| row[index])));
        }
        for (monomial, sum) in monomials.iter().zip(&mut sums) {
            let power = powers[monomial.degree - 1] * columns[monomial.column];
            powers[monomial.degree] = power;
            *sum += power;
        }
    }
    sums.into_iter().map(Lanes::sum).collect()
}
