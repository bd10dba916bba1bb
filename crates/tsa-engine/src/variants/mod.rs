//! The built-in seed rules.

mod adaptive;
mod bits;
mod continuous;
mod decoded;
mod lanes;
mod sampling;
mod simlogic;
mod xor;

pub(crate) use adaptive::Adaptive;
pub(crate) use continuous::Continuous;
pub(crate) use decoded::{Decoded, Decoding};
pub(crate) use sampling::Sampling;
pub(crate) use simlogic::Simlogic;
pub(crate) use xor::Xor;

/// Parents for a test of a seed rule, at the start of a search.
#[cfg(test)]
fn parents<T>([tree, best, neighbour]: &[T; 3], search_tendency: f64) -> crate::Parents<'_, T> {
    crate::Parents { tree, best, neighbour, cost: 0.0, search_tendency, progress: 0.0 }
}
