//! A block of numbers that the compiler keeps in vector registers.
//!
//! Kernels are compiled once for each instruction set, and chosen at run time. They use no fused
//! multiply-add and no platform `exp`, so every processor gives the same bits.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Sub};

/// Four AVX-512 registers: enough independent work to hide the latency of an addition.
pub const LANES: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

/// Runs `kernel` as compiled for the best of AVX-512, AVX2 and the baseline that this processor
/// has. The closure, and all that it calls, must be `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(kernel)
}

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);
    pub const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// The first [`LANES`] values; a shorter slice is filled up with `padding`.
    #[inline(always)]
    pub fn load(values: &[f64], padding: f64) -> Self {
        if let Some(block) = values.first_chunk() {
            return Self(*block);
        }
        let mut lanes = Self::splat(padding);
        lanes.0[..values.len()].copy_from_slice(values);
        lanes
    }

    /// Writes as many lanes as fit.
    #[inline(always)]
    pub fn store(self, out: &mut [f64]) {
        match out.first_chunk_mut() {
            Some(block) => *block = self.0,
            None => out.copy_from_slice(&self.0[..out.len()]),
        }
    }

    #[inline(always)]
    pub fn map(mut self, f: impl Fn(f64) -> f64) -> Self {
        for lane in &mut self.0 {
            *lane = f(*lane);
        }
        self
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = f(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.0.iter().sum()
    }

    /// e to each lane, within two units in the last place; 0 under −708. Lanes must be under 709.
    #[inline(always)]
    pub fn exp(self) -> Self {
        // Adding 1.5 × 2⁵² rounds to a whole number, and leaves that number in the low bits.
        const ROUND: f64 = 6_755_399_441_055_744.0;
        const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
        const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
        let rounded = self * std::f64::consts::LOG2_E + ROUND;
        let doublings = rounded + -ROUND;
        let rest = self - doublings * LN_2_HIGH - doublings * LN_2_LOW;
        let mut series = Self::splat(INVERSE_FACTORIALS[13]);
        for &coefficient in INVERSE_FACTORIALS[..13].iter().rev() {
            series = series * rest + coefficient;
        }
        let scale = rounded.map(|r| f64::from_bits(r.to_bits().wrapping_add(1023) << 52));
        (series * scale).zip(self, |power, x| if x < -708.0 { 0.0 } else { power })
    }
}

const INVERSE_FACTORIALS: [f64; 14] = {
    let mut table = [1.0; 14];
    let mut n = 1;
    while n < table.len() {
        table[n] = table[n - 1] / n as f64;
        n += 1;
    }
    table
};

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }

        impl $name<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.zip(Self::splat(other), f64::$method)
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl MulAssign for Lanes {
    #[inline(always)]
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_agrees_with_the_standard_library_on_every_instruction_set() {
        for step in -7000..7000 {
            let x = Lanes(std::array::from_fn(|lane| 0.1 * step as f64 + 0.003 * lane as f64));
            assert_eq!(
                vectorised(
                    #[inline(always)]
                    || x.exp()
                )
                .0,
                x.exp().0
            );
            for (ours, x) in x.exp().0.into_iter().zip(x.0) {
                assert!((ours / x.exp() - 1.0).abs() <= 2.0 * f64::EPSILON, "exp({x}) = {ours}");
            }
        }
    }

    #[test]
    fn exp_is_one_at_zero_and_zero_far_below() {
        assert_eq!(Lanes::load(&[0.0, -800.0, -1e300], 0.0).exp().0[..3], [1.0, 0.0, 0.0]);
    }
}
