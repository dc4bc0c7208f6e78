//! Whole numbers of any size, with the one operation that counting needs.

use alloc::vec::Vec;
use core::fmt;

/// Each limb holds 18 decimal digits, so printing takes no division of the whole number.
const BASE: u64 = 1_000_000_000_000_000_000;

/// The limbs, least significant first. The last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Natural(Vec<u64>);

impl Natural {
    #[inline]
    pub(super) fn new(mut number: u64) -> Natural {
        let mut limbs = Vec::new();
        while number > 0 {
            limbs.push(number % BASE);
            number /= BASE;
        }
        Natural(limbs)
    }

    #[inline]
    pub(super) fn limbs(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn add_product(&mut self, left: &Natural, right: &Natural) {
        let (short, long) = if left.limbs() < right.limbs() { (left, right) } else { (right, left) };
        self.0.resize(self.limbs().max(left.limbs() + right.limbs()) + 1, 0);
        for (shift, &factor) in short.0.iter().enumerate() {
            let mut carry = 0;
            for (place, limb) in self.0[shift..].iter_mut().enumerate() {
                let product = long.0.get(place).map_or(0, |&other| u128::from(factor) * u128::from(other));
                let sum = product + u128::from(*limb + carry);
                carry = (sum / u128::from(BASE)) as u64;
                *limb = (sum - u128::from(carry) * u128::from(BASE)) as u64;
                if carry == 0 && place >= long.limbs() {
                    break;
                }
            }
        }
        while self.0.pop_if(|limb| *limb == 0).is_some() {}
    }

    #[inline]
    pub(super) fn to_u128(&self) -> Option<u128> {
        self.0
            .iter()
            .rev()
            .try_fold(0u128, |number, &limb| number.checked_mul(BASE.into())?.checked_add(limb.into()))
    }
}

impl fmt::Display for Natural {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut limbs = self.0.iter().rev();
        write!(f, "{}", limbs.next().unwrap_or(&0))?;
        limbs.try_for_each(|limb| write!(f, "{limb:018}"))
    }
}
