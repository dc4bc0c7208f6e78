//! A number that long products neither underflow nor overflow.

use core::{
    f64::consts::{LN_2, SQRT_2},
    iter::Sum,
    ops::{Add, AddAssign, Mul},
};

/// A float that is not negative, with an exponent of its own: `mantissa * 2^exponent`.
///
/// It has the range of a logarithm, but a sum needs no `exp` or `ln`, which `core` lacks, and it keeps
/// all 53 bits however small it gets. Results are the same on every platform.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Weight {
    /// Compared first. Its least value is zero's alone, and its greatest is infinity's.
    exponent: i64,
    /// At least 1, and below 2.
    mantissa: f64,
}

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const BIAS: i64 = f64::MAX_EXP as i64 - 1;

/// Two of these add up without overflow. Only a grammar that squares a weight sixty times gets there.
const MOST_EXPONENT: i64 = i64::MAX / 4;

impl Weight {
    pub(crate) const ZERO: Weight = Weight { exponent: i64::MIN, mantissa: 1.0 };
    pub(crate) const ONE: Weight = Weight { exponent: 0, mantissa: 1.0 };
    pub(crate) const INFINITE: Weight = Weight { exponent: i64::MAX, mantissa: 1.0 };

    /// `value` is finite and not negative.
    #[inline]
    pub(crate) fn new(value: f64) -> Weight {
        if value >= f64::MIN_POSITIVE {
            Weight::scaled(value, 0)
        } else if value > 0.0 {
            Weight::scaled(value * power_of_two(64), -64)
        } else {
            Weight::ZERO
        }
    }

    /// `value` is a normal, positive float.
    #[inline]
    fn scaled(value: f64, exponent: i64) -> Weight {
        let bits = value.to_bits();
        let exponent =
            (exponent + (bits >> FRACTION_BITS) as i64 - BIAS).clamp(-MOST_EXPONENT, MOST_EXPONENT);
        Weight { exponent, mantissa: f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits()) }
    }

    /// The mantissa that it would have with an exponent that is no smaller than its own.
    #[inline]
    fn mantissa_at(self, exponent: i64) -> f64 {
        match exponent.saturating_sub(self.exponent) {
            gap @ 0..64 => self.mantissa * power_of_two(-gap),
            _ => 0.0,
        }
    }

    #[inline]
    pub(crate) fn max(self, other: Weight) -> Weight {
        if other > self { other } else { self }
    }

    /// Whether it is greater by more than rounding explains: the order of a product must break no tie.
    #[inline]
    pub(crate) fn outweighs(self, other: Weight) -> bool {
        self > other * Weight::new(1.0 + 1e-12)
    }

    #[inline]
    pub(super) fn saturating_sub(self, other: Weight) -> Weight {
        if self <= other {
            Weight::ZERO
        } else if self == Weight::INFINITE {
            self
        } else {
            Weight::scaled(self.mantissa - other.mantissa_at(self.exponent), self.exponent)
        }
    }

    /// `1 + x + x² + ..`. What differs from 1 only by rounding counts as 1, and so diverges.
    #[inline]
    pub(super) fn star(self) -> Weight {
        if self < Weight::new(1.0 - 1e-10) {
            Weight::new(1.0 / (1.0 - self.mantissa_at(0)))
        } else {
            Weight::INFINITE
        }
    }

    /// The natural logarithm.
    #[inline]
    pub(crate) fn ln(self) -> f64 {
        if self == Weight::ZERO {
            return f64::NEG_INFINITY;
        } else if self == Weight::INFINITE {
            return f64::INFINITY;
        }
        // ln m = 2 (z + z³/3 + z⁵/5 + ..) for z = (m - 1) / (m + 1), which is below 0.18 for m near 1.
        let exponent = self.exponent + i64::from(self.mantissa > SQRT_2);
        let mantissa = self.mantissa_at(exponent);
        let z = (mantissa - 1.0) / (mantissa + 1.0);
        let series = (0..12).rev().fold(0.0, |rest, term| 1.0 / f64::from(2 * term + 1) + z * z * rest);
        exponent as f64 * LN_2 + 2.0 * z * series
    }
}

/// `exponent` is that of a normal float.
#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS) as u64) << FRACTION_BITS)
}

impl Mul for Weight {
    type Output = Weight;

    #[inline]
    fn mul(self, other: Weight) -> Weight {
        match (self.exponent, other.exponent) {
            (i64::MIN, _) | (_, i64::MIN) => Weight::ZERO,
            (i64::MAX, _) | (_, i64::MAX) => Weight::INFINITE,
            (own, others) => Weight::scaled(self.mantissa * other.mantissa, own + others),
        }
    }
}

impl Add for Weight {
    type Output = Weight;

    #[inline]
    fn add(self, other: Weight) -> Weight {
        match self.exponent.max(other.exponent) {
            i64::MIN => Weight::ZERO,
            i64::MAX => Weight::INFINITE,
            exponent => Weight::scaled(self.mantissa_at(exponent) + other.mantissa_at(exponent), exponent),
        }
    }
}

impl AddAssign for Weight {
    #[inline]
    fn add_assign(&mut self, other: Weight) {
        *self = *self + other;
    }
}

impl Sum for Weight {
    #[inline]
    fn sum<I: Iterator<Item = Weight>>(weights: I) -> Weight {
        weights.fold(Weight::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::*;

    const SAMPLES: [f64; 10] = [5e-324, 1e-300, 0.1, 0.707, 0.999999, 1.0, 1.415, 3.0, 1e17, f64::MAX];

    #[test]
    fn logarithms_are_those_of_std() {
        for value in SAMPLES {
            assert!(
                (Weight::new(value).ln() - value.ln()).abs() <= 4.0 * f64::EPSILON * value.ln().abs(),
                "{value}"
            );
        }
    }

    #[test]
    fn arithmetic_is_that_of_floats() {
        for (a, b) in SAMPLES[2..9].iter().flat_map(|&a| SAMPLES[2..9].iter().map(move |&b| (a, b))) {
            let (x, y) = (Weight::new(a), Weight::new(b));
            assert_eq!(
                [x + y, x * y, x.saturating_sub(y)],
                [a + b, a * b, (a - b).max(0.0)].map(Weight::new)
            );
            assert_eq!(x < y, a < b);
        }
    }

    #[test]
    fn zero_absorbs_infinity() {
        assert_eq!(Weight::ZERO * Weight::INFINITE, Weight::ZERO);
        assert_eq!(Weight::ZERO + Weight::INFINITE, Weight::INFINITE);
        assert_eq!(
            [0.0, 0.5, 1.0].map(|it| Weight::new(it).star()),
            [Weight::ONE, Weight::new(2.0), Weight::INFINITE]
        );
    }

    #[test]
    fn endless_squaring_stays_finite_and_positive() {
        let squared = |value| (0..100).fold(Weight::new(value), |weight, _| weight * weight);
        assert!(Weight::ZERO < squared(0.3) && squared(3.0) < Weight::INFINITE);
    }
}
