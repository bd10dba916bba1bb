//! Euclid's algorithm.

use std::ops::Rem;

/// The greatest common divisor of two whole numbers that are not negative.
#[doc(hidden)]
pub fn common_divisor<T: Copy + Default + PartialEq + Rem<Output = T>>(one: T, other: T) -> T {
    if other == T::default() { one } else { common_divisor(other, one % other) }
}
