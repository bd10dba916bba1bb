//! The part of the algorithm that differs between versions.

use crate::{Interrupt, Random, StopReason};

/// What a seed is made from.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parents<'a, T> {
    /// The tree that sows the seed, `T[i]`.
    pub tree: &'a T,
    /// The best tree at the start of this iteration, `B`.
    pub best: &'a T,
    /// Another tree, drawn for this seed, `T[r]`.
    pub neighbour: &'a T,
    /// The cost of `tree`.
    pub cost: f64,
    /// The search tendency, ST.
    pub search_tendency: f64,
    /// The share of the budget that is spent, from 0 to 1; failing a budget, the share of the time limit.
    pub progress: f64,
}

/// What a variant wants after an iteration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Review {
    /// Another iteration.
    Continue,
    /// A fresh stand. The best vector so far is kept for the outcome.
    Replant,
    /// The end of the search.
    Stop(StopReason),
}

/// A version of the Tree-Seed Algorithm: a kind of tree, a seed rule and an objective.
///
/// ```
/// use tsa_engine::{Control, Parents, Random, Search, Settings, Variant};
///
/// /// Seeks the whole number whose square is nearest 2025.
/// struct Root;
///
/// impl Variant for Root {
///     type Tree = i32;
///     fn plant(&mut self, random: &mut Random) -> i32 {
///         random.below(1000) as i32
///     }
///     fn sow(&mut self, parents: &Parents<'_, i32>, seed: &mut i32, random: &mut Random) {
///         *seed = (parents.tree + parents.best) / 2 + random.below(3) as i32 - 1;
///     }
///     fn price(&mut self, tree: &i32, _cutoff: f64) -> f64 {
///         f64::from(tree * tree - 2025).abs()
///     }
/// }
///
/// assert_eq!(Search::new(Root, &Settings::default(), Control::new())?.run().best, 45);
/// # Ok::<(), tsa_engine::SettingsError>(())
/// ```
pub trait Variant {
    /// A tree or a seed.
    type Tree: Clone;

    /// The stand size unless the settings give one.
    const TREES: usize = 40;
    /// The search tendency unless the settings give one.
    const SEARCH_TENDENCY: f64 = 0.1;
    /// Whether all trees sow before any is replaced, which hands [`improve`](Self::improve) a whole iteration's seeds
    /// to share among threads. Otherwise the trees take turns, as published.
    const SOWS_TOGETHER: bool = false;
    /// Whether [`improve`](Self::improve) does the costly work, so that every seed it has readied is priced and counted
    /// even if an earlier one ends the search. Otherwise the search ends at once.
    const PAYS_TOGETHER: bool = Self::SOWS_TOGETHER;

    /// Makes a tree for a fresh stand.
    fn plant(&mut self, random: &mut Random) -> Self::Tree;

    /// Overwrites `seed`, which holds some earlier tree so that its memory is used again.
    fn sow(&mut self, parents: &Parents<'_, Self::Tree>, seed: &mut Self::Tree, random: &mut Random);

    /// The objective. Each call is one evaluation. Seeds are priced in the order in which they were made.
    ///
    /// A cost of `cutoff` or more changes nothing, so in its place any lower bound from `cutoff` up will do.
    fn price(&mut self, tree: &Self::Tree, cutoff: f64) -> f64;

    /// Works on new trees or seeds before they are priced, and returns how many from the front are ready. That is all
    /// of them unless `interrupt` fires, and always at least one.
    fn improve(&mut self, seeds: &mut [Self::Tree], _interrupt: &Interrupt) -> usize {
        seeds.len()
    }

    /// Whether a seed that beats its tree may join the stand.
    fn admits(&self, _seed: &Self::Tree, _stand: &[Self::Tree]) -> bool {
        true
    }

    /// Whether a seed grew from the best tree rather than from the tree that sowed it. It then competes for the best
    /// tree's place, and wins a tie, so that the best tree can drift along a plateau. For variants that sow together.
    fn rivals_best(&self, _seed: &Self::Tree) -> bool {
        false
    }

    /// Looks at the stand and its costs after each iteration, and after planting.
    fn review(&mut self, _stand: &[Self::Tree], _costs: &[f64]) -> Review {
        Review::Continue
    }
}
