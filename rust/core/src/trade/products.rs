//! Products of the addresses' values, each stored once, and sums of their multiples.

use rustc_hash::FxHashMap;

use crate::lanes::Lanes;

/// An entry of [`Products`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Product(u32);

impl Product {
    pub const ONE: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a product is computed from the addresses' values and from earlier products.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Recipe {
    One,
    Value(usize),
    Reciprocal(usize),
    OneMinus(Product),
    Times(Product, Product),
}

#[derive(Debug)]
pub struct Products {
    recipes: Vec<Recipe>,
    known: FxHashMap<Recipe, Product>,
}

impl Products {
    pub fn new() -> Self {
        Self { recipes: vec![Recipe::One], known: FxHashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.recipes.len()
    }

    pub fn intern(&mut self, recipe: Recipe) -> Product {
        *self.known.entry(recipe).or_insert_with(|| {
            self.recipes.push(recipe);
            Product(self.recipes.len() as u32 - 1)
        })
    }

    #[inline]
    pub fn times(&mut self, a: Product, b: Product) -> Product {
        match (a.min(b), a.max(b)) {
            (Product::ONE, other) => other,
            (low, high) => self.intern(Recipe::Times(low, high)),
        }
    }

    #[inline]
    pub fn multiply(&mut self, a: Term, b: Term) -> Term {
        Term(a.0 * b.0, self.times(a.1, b.1))
    }

    /// The addresses whose values make up a product.
    pub fn addresses_in(&self, product: Product) -> Vec<usize> {
        match self.recipes[product.index()] {
            Recipe::One => Vec::new(),
            Recipe::Value(address) | Recipe::Reciprocal(address) => vec![address],
            Recipe::OneMinus(a) => self.addresses_in(a),
            Recipe::Times(a, b) => [self.addresses_in(a), self.addresses_in(b)].concat(),
        }
    }

    /// A bound on the size of each product, given each address's least and greatest value.
    pub fn bounds(&self, ranges: &[(f64, f64)]) -> Vec<f64> {
        let mut bounds: Vec<f64> = Vec::with_capacity(self.len());
        for &recipe in &self.recipes {
            bounds.push(match recipe {
                Recipe::One => 1.0,
                Recipe::Value(address) => ranges[address].1,
                Recipe::Reciprocal(address) => 1.0 / ranges[address].0,
                Recipe::OneMinus(a) => bounds[a.index()].max(1.0),
                Recipe::Times(a, b) => bounds[a.index()] * bounds[b.index()],
            });
        }
        bounds
    }

    /// Computes every product for a block of variants.
    #[inline(always)]
    pub fn evaluate(&self, addresses: &[Lanes], out: &mut [Lanes]) {
        for (index, &recipe) in self.recipes.iter().enumerate() {
            match recipe {
                Recipe::One => out[index] = Lanes::ONE,
                Recipe::Value(address) => out[index] = addresses[address],
                Recipe::Reciprocal(address) => out[index] = Lanes::ONE / addresses[address],
                Recipe::OneMinus(a) => out[index] = Lanes::ONE - out[a.index()],
                Recipe::Times(a, b) => out[index] = out[a.index()] * out[b.index()],
            }
        }
    }
}

/// A coefficient times a product.
#[derive(Clone, Copy, Debug)]
pub struct Term(pub f64, pub Product);

impl Term {
    pub fn scaled(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1)
    }
}

/// A sum of terms, at most one for each product.
#[derive(Clone, Debug, Default)]
pub struct Polynomial(pub Vec<Term>);

impl Polynomial {
    /// Adds a term. The search is linear: this is for the few terms of one subsystem.
    #[inline]
    pub fn add(&mut self, term: Term) {
        match self.0.iter_mut().find(|known| known.1 == term.1) {
            Some(known) => known.0 += term.0,
            None => self.0.push(term),
        }
    }

    #[inline(always)]
    pub fn evaluate(&self, products: &[Lanes]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for &Term(coefficient, product) in &self.0 {
            sum += products[product.index()] * coefficient;
        }
        sum
    }
}

/// A polynomial being summed over a whole study, with a place for every product.
#[derive(Debug, Default)]
pub struct Total(Vec<f64>);

impl Total {
    #[inline]
    pub fn add(&mut self, Term(coefficient, product): Term) {
        if self.0.len() <= product.index() {
            self.0.resize(product.index() + 1, 0.0);
        }
        self.0[product.index()] += coefficient;
    }

    pub fn scaled(self, factor: f64) -> Polynomial {
        let terms = (0..).zip(self.0).filter(|&(_, coefficient)| coefficient != 0.0);
        Polynomial(terms.map(|(index, sum)| Term(factor * sum, Product(index))).collect())
    }
}
