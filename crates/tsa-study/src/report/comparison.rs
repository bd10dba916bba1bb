//! Which arm beats which.

use super::Analysis;
use crate::statistics::{self, Friedman, RankSum};
use crate::summary::Block;

pub(super) const ALPHA: f64 = 0.05;

/// Two cells of one block, by their places in it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Comparison {
    pub(super) first: usize,
    pub(super) second: usize,
    pub(super) test: RankSum,
    /// Corrected for all the pairs of the block.
    pub(super) p_holm: f64,
}

/// How the first of a pair fares.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Better,
    Undecided,
    Worse,
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Better => "better",
            Self::Undecided => "undecided",
            Self::Worse => "worse",
        }
    }
}

impl Comparison {
    pub(super) fn verdict(&self) -> Verdict {
        match (self.p_holm < ALPHA, self.test.a12 > 0.5) {
            (false, _) => Verdict::Undecided,
            (true, true) => Verdict::Better,
            (true, false) => Verdict::Worse,
        }
    }
}

pub(super) fn all_pairs(block: &Block<'_>) -> Vec<Comparison> {
    let count = block.cells.len();
    let pairs = || (0..count).flat_map(|first| (first + 1..count).map(move |second| (first, second)));
    let test =
        |(first, second): (usize, usize)| statistics::rank_sum(&block.cells[first].costs, &block.cells[second].costs);
    let tests: Vec<RankSum> = pairs().map(test).collect();
    let corrected = statistics::holm(&Vec::from_iter(tests.iter().map(|test| test.p)));
    let tested = pairs().zip(tests).zip(corrected);
    tested.map(|(((first, second), test), p_holm)| Comparison { first, second, test, p_holm }).collect()
}

/// Ranks the arms by mean cost, on the instances where all of them have a result.
pub(super) fn friedman(analysis: &Analysis<'_>) -> Option<Friedman> {
    let whole = analysis.blocks.iter().filter(|block| block.cells.len() == analysis.grid.arms.len());
    let means = whole.map(|block| block.cells.iter().map(|cell| cell.summary.mean).collect());
    statistics::friedman(&Vec::from_iter(means))
}

/// For each arm, how often it is better, undecided and worse, over all rivals and instances.
pub(super) fn scores(analysis: &Analysis<'_>) -> Vec<[usize; 3]> {
    let mut scores = vec![[0; 3]; analysis.grid.arms.len()];
    for (block, comparisons) in analysis.blocks.iter().zip(&analysis.comparisons) {
        for comparison in comparisons {
            let verdict = comparison.verdict() as usize;
            scores[block.cells[comparison.first].index][verdict] += 1;
            scores[block.cells[comparison.second].index][2 - verdict] += 1;
        }
    }
    scores
}
