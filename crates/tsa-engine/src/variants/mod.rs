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
pub(crate) use bits::aligned;
pub(crate) use continuous::Continuous;
pub(crate) use decoded::{Decoded, Decoding};
pub(crate) use sampling::Sampling;
pub(crate) use simlogic::Simlogic;
pub(crate) use xor::Xor;

use crate::{Parents, Random, Review};

/// A [`Variant`](crate::Variant) less its objective; items of the same name mean the same there.
pub(crate) trait SeedRule {
    type Tree: Clone;
    /// What the objective sees of a tree.
    type Vector: ?Sized + ToOwned;

    const TREES: usize = 40;
    const SEARCH_TENDENCY: f64 = 0.1;
    const SOWS_TOGETHER: bool = false;
    /// Whether it learns from bad seeds too, and so needs their true costs.
    const LEARNS: bool = false;

    fn plant(&mut self, random: &mut Random) -> Self::Tree;

    /// A tree that shows `vector`.
    fn adopt(&mut self, vector: &Self::Vector, random: &mut Random) -> Self::Tree;

    fn sow(&mut self, parents: &Parents<'_, Self::Tree>, seed: &mut Self::Tree, random: &mut Random);

    fn vector<'t>(&self, tree: &'t Self::Tree) -> &'t Self::Vector;

    /// Receives each cost, in the order in which the trees and seeds were made.
    fn learn(&mut self, _tree: &Self::Tree, _cost: f64) {}

    fn rivals_best(&self, _seed: &Self::Tree) -> bool {
        false
    }

    fn review(&mut self, _stand: &[Self::Tree], _costs: &[f64]) -> Review {
        Review::Continue
    }
}

/// Parents for a test of a seed rule, at the start of a search.
#[cfg(test)]
fn parents<T>([tree, best, neighbour]: &[T; 3], search_tendency: f64) -> Parents<'_, T> {
    Parents { tree, best, neighbour, cost: 0.0, search_tendency, progress: 0.0 }
}
