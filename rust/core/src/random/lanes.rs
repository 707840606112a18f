//! A block of draws at once. Lane n of a key's block is a hash of the key and of `first + n`.

use super::Key;
use crate::lanes::Lanes;

/// SplitMix64's output at each position, as the bits of a lane.
#[inline(always)]
fn bits(key: Key, first: u64) -> Lanes {
    const GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;
    let (mut lanes, mut state) = (Lanes::ZERO, key.0.wrapping_add(first.wrapping_mul(GAMMA)));
    for lane in &mut lanes.0 {
        state = state.wrapping_add(GAMMA);
        let z = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        *lane = f64::from_bits(z ^ z >> 31);
    }
    lanes
}

/// Between 0 and 1, and never either, from 32 bits.
#[inline(always)]
fn fraction(bits: u64) -> f64 {
    f64::from_bits(1.0_f64.to_bits() | (bits & 0xFFFF_FFFF) << 20 | 1 << 19) - 1.0
}

#[inline(always)]
pub fn uniform(key: Key, first: u64) -> Lanes {
    bits(key, first).map(|lane| fraction(lane.to_bits()))
}

/// Box and Muller's method, with the angle folded into the half turn where the sine is monotonic.
#[inline(always)]
pub fn normal(key: Key, first: u64) -> Lanes {
    let bits = bits(key, first);
    let radius = (ln(bits.map(|lane| fraction(lane.to_bits()))) * -2.0).map(f64::sqrt);
    radius * sin((bits.map(|lane| fraction(lane.to_bits() >> 32)) - 0.5) * std::f64::consts::PI)
}

/// Within 10⁻¹⁰ of the size of the result, which is finer than the 32 bits that go in.
#[inline(always)]
fn ln(x: Lanes) -> Lanes {
    // Splits x into 2^e × m, with m from √½ to √2.
    const ROOT_HALF: u64 = 0x3FE6_A09E_667F_3BCD;
    const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
    let shifted = x.map(|x| f64::from_bits(x.to_bits() + (1.0_f64.to_bits() - ROOT_HALF)));
    let exponent = shifted
        .map(|s| f64::from_bits(TWO_TO_52.to_bits() | s.to_bits() >> 52) - (TWO_TO_52 + 1023.0));
    let mantissa = shifted.map(|s| f64::from_bits((s.to_bits() & ((1 << 52) - 1)) + ROOT_HALF));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let series = odd_series(ratio, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0, 2.0 / 11.0]);
    exponent * std::f64::consts::LN_2 + series
}

/// Within 10⁻⁹, from −π/2 to π/2.
#[inline(always)]
fn sin(x: Lanes) -> Lanes {
    odd_series(
        x,
        [1.0, -6.0, 120.0, -5040.0, 362_880.0, -39_916_800.0, 6_227_020_800.0].map(f64::recip),
    )
}

#[inline(always)]
fn odd_series<const N: usize>(x: Lanes, coefficients: [f64; N]) -> Lanes {
    let (square, mut sum) = (x * x, Lanes::splat(coefficients[N - 1]));
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sum = sum * square + coefficient;
    }
    sum * x
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::vectorised;

    #[test]
    fn the_series_agree_with_the_standard_library_on_every_instruction_set() {
        for block in 0..2000 {
            let x = uniform(Key(3), 32 * block).map(|u| u.powi(3));
            let angle = (x - 0.5) * std::f64::consts::PI;
            for lane in 0..x.0.len() {
                assert!((ln(x).0[lane] / x.0[lane].ln() - 1.0).abs() < 1e-10);
                assert!((sin(angle).0[lane] - angle.0[lane].sin()).abs() < 1e-9);
            }
            assert_eq!(
                vectorised(
                    #[inline(always)]
                    || normal(Key(3), block)
                )
                .0,
                normal(Key(3), block).0
            );
        }
    }
}
