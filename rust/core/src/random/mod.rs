//! Random streams named by a path of numbers, such as seed, replication, purpose and entity.
//!
//! A stream depends on its path alone, never on what was drawn before. So results are the same on
//! any number of threads, and two variants of a model meet the same luck.

pub mod lanes;

use rand_core::{Rng, SeedableRng};
use rand_distr::{Distribution, Exp1, StandardNormal};
use rand_xoshiro::SplitMix64;

/// The name of a stream.
#[derive(Clone, Copy, Debug, Default)]
pub struct Key(pub u64);

impl Key {
    #[inline]
    pub fn child(self, number: u64) -> Self {
        let path = self.0 ^ number.wrapping_add(1).wrapping_mul(0xD134_2543_DE82_EF95);
        Self(SplitMix64::seed_from_u64(path).next_u64())
    }

    /// Whether an event of this chance happens. A chance of 0 draws nothing.
    #[inline]
    pub fn happens(self, chance: f64) -> bool {
        chance > 0.0 && self.stream().uniform() < chance
    }

    #[inline]
    pub fn stream(self) -> Stream {
        Stream(SplitMix64::seed_from_u64(self.0))
    }
}

#[derive(Clone, Debug)]
pub struct Stream(SplitMix64);

impl Stream {
    #[inline]
    pub fn key(&mut self) -> Key {
        Key(self.0.next_u64())
    }

    /// Between 0 and 1, and never either.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as i64 as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// With mean 1.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        Exp1.sample(&mut self.0)
    }

    /// With mean 0 and variance 1.
    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }
}

/// Picks among weighted choices in constant time, from one number (Walker's alias method).
#[derive(Clone, Debug, Default)]
pub struct Alias {
    /// For each equally likely cell: the chance of its own choice, and the other choice.
    cells: Vec<(f64, u32)>,
}

impl Alias {
    pub fn new(weights: &[f64]) -> Self {
        let scale = weights.len() as f64 / weights.iter().sum::<f64>();
        let mut cells: Vec<(f64, u32)> = weights.iter().map(|w| w * scale).zip(0..).collect();
        let (mut short, mut long): (Vec<_>, Vec<_>) =
            (0..cells.len()).partition(|&i| cells[i].0 < 1.0);
        while let (Some(&taker), Some(&giver)) = (short.last(), long.last()) {
            short.pop();
            cells[taker].1 = giver as u32;
            cells[giver].0 -= 1.0 - cells[taker].0;
            if cells[giver].0 < 1.0 {
                short.extend(long.pop());
            }
        }
        Self { cells }
    }

    #[inline]
    pub fn pick(&self, stream: &mut Stream) -> usize {
        let position = stream.uniform() * self.cells.len() as f64;
        let cell = (position as usize).min(self.cells.len() - 1);
        let (own, other) = self.cells[cell];
        if position - (cell as f64) < own { cell } else { other as usize }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_alias_table_holds_each_choice_in_proportion_to_its_weight() {
        let weights = [0.5, 0.0, 3.0, 1e-6, 1.5];
        let mut held = [0.0; 5];
        for (cell, &(own, other)) in Alias::new(&weights).cells.iter().enumerate() {
            held[cell] += own.min(1.0);
            held[other as usize] += 1.0 - own.min(1.0);
        }
        for (held, weight) in held.iter().zip(weights) {
            assert!((held / 5.0 - weight / 5.000001).abs() < 1e-15);
        }
    }

    #[test]
    fn neighbouring_streams_are_uncorrelated() {
        let first = |n: u64, purpose| Key(1).child(n).child(purpose).stream().uniform() - 0.5;
        let count = 100_000;
        let across: f64 = (0..count).map(|n| first(n, 0) * first(n, 1)).sum();
        let along: f64 = (0..count).map(|n| first(n, 0) * first(n + 1, 0)).sum();
        let standard_error = (count as f64).sqrt() / 12.0;
        assert!(across.abs() < 4.0 * standard_error && along.abs() < 4.0 * standard_error);
    }
}
