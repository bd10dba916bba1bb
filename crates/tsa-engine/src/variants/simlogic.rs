//! `simlogic`: seeds by logic gate or by Jaccard distance, with equal chance (Cinar and Kiran 2018).

use fearless_simd::{Level, dispatch};

use super::SeedRule;
use super::bits::{fill, flip, split, uniform};
use super::lanes::Lanes;
use crate::{Bits, Parents, Random, Settings};

/// The scale Q on the wanted distance, at the start and at the end of the budget.
const FIRST_SCALE: f64 = 0.9;
const LAST_SCALE: f64 = 0.5;

pub(crate) struct Simlogic {
    level: Level,
    lanes: Lanes,
    dimensions: usize,
    ones: Vec<usize>,
    zeros: Vec<usize>,
}

impl Simlogic {
    pub(crate) fn new(dimensions: usize, settings: &Settings) -> Self {
        let (ones, zeros) = (Vec::with_capacity(dimensions), Vec::with_capacity(dimensions));
        Self { level: Level::new(), lanes: Lanes::new(settings.seed), dimensions, ones, zeros }
    }

    fn sow_by_logic(&mut self, parents: &Parents<'_, Bits>, seed: &mut Bits) {
        let [tree, best, neighbour] = [parents.tree, parents.best, parents.neighbour].map(Bits::as_raw_slice);
        fill(seed, |index| {
            let count = self.dimensions - 64 * index;
            let chosen = dispatch!(self.level, simd => self.lanes.mask(simd, count, parents.search_tendency));
            tree[index] ^ (chosen & (best[index] ^ neighbour[index]))
        });
    }

    fn sow_by_similarity(&mut self, parents: &Parents<'_, Bits>, seed: &mut Bits, random: &mut Random) {
        let other = if random.chance(parents.search_tendency) { parents.best } else { parents.neighbour };
        let scale = FIRST_SCALE + (LAST_SCALE - FIRST_SCALE) * parents.progress;
        split(parents.tree, &mut self.ones, &mut self.zeros);
        let (kept, added) =
            nearest_counts(self.ones.len(), self.zeros.len(), scale * jaccard_distance(parents.tree, other));
        fill(seed, |_| 0);
        for (count, positions) in [(kept, &mut self.ones), (added, &mut self.zeros)] {
            (0..count).filter_map(|_| random.take(positions)).for_each(|position| flip(seed, position));
        }
    }
}

fn jaccard_distance(left: &Bits, right: &Bits) -> f64 {
    let words = left.as_raw_slice().iter().zip(right.as_raw_slice());
    let (both, either) = words.fold((0, 0), |(both, either), (left, right)| {
        (both + (left & right).count_ones(), either + (left | right).count_ones())
    });
    if either == 0 { 0.0 } else { 1.0 - f64::from(both) / f64::from(either) }
}

/// How many ones to keep and zeros to set so that `1 - kept / (ones + added)` is nearest `distance`; the fewest added
/// among equals.
fn nearest_counts(ones: usize, zeros: usize, distance: f64) -> (usize, usize) {
    if ones == 0 {
        return (0, usize::from(distance > 0.5));
    }
    let similarity = 1.0 - distance;
    let (mut nearest, mut least_miss) = ((ones, 0), f64::INFINITY);
    for added in 0..=zeros {
        let either = (ones + added) as f64;
        let kept = ((similarity * either + 0.5) as usize).min(ones);
        let miss = (kept as f64 / either - similarity).abs();
        if miss < least_miss {
            (nearest, least_miss) = ((kept, added), miss);
        }
        // With every one kept, more additions only move further away.
        if similarity * either > ones as f64 {
            break;
        }
    }
    nearest
}

impl SeedRule for Simlogic {
    type Tree = Bits;
    type Vector = Bits;
    const SEARCH_TENDENCY: f64 = 0.5;

    fn plant(&mut self, random: &mut Random) -> Bits {
        uniform(self.dimensions, random)
    }

    fn sow(&mut self, parents: &Parents<'_, Bits>, seed: &mut Bits, random: &mut Random) {
        if random.chance(0.5) {
            self.sow_by_logic(parents, seed)
        } else {
            self.sow_by_similarity(parents, seed, random)
        }
    }

    fn adopt(&mut self, vector: &Bits, _: &mut Random) -> Bits {
        vector.clone()
    }

    fn vector<'t>(&self, tree: &'t Bits) -> &'t Bits {
        tree
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::variants::bits::parse;
    use crate::variants::parents;

    #[test]
    fn the_logic_rule_follows_its_truth_table() {
        let trees = ["00001111", "00110011", "01010101"].map(parse);
        let (mut variant, mut seed) = (Simlogic::new(8, &Settings::default()), trees[0].clone());
        variant.sow_by_logic(&parents(&trees, 1.0), &mut seed);
        assert_eq!(seed, parse("01101001"));
        variant.sow_by_logic(&parents(&trees, 0.0), &mut seed);
        assert_eq!(seed, trees[0]);
    }

    #[test]
    fn the_similarity_rule_lands_at_the_scaled_distance() {
        // The best tree is at distance 1 and the neighbour at 1 - 2/4.
        let trees = ["1111000000", "0000111100", "1100000000"].map(parse);
        let (mut variant, mut seed) = (Simlogic::new(10, &Settings::default()), trees[0].clone());
        for (tendency, progress, distance) in [(1.0, 0.0, 0.9), (1.0, 1.0, 0.5), (0.0, 1.0, 0.25)] {
            variant.sow_by_similarity(
                &Parents { progress, ..parents(&trees, tendency) },
                &mut seed,
                &mut Random::new(4),
            );
            assert_eq!(jaccard_distance(&trees[0], &seed), distance);
        }
    }

    #[test]
    fn the_counts_are_as_near_as_any() {
        for (ones, zeros, percent) in (1..9).flat_map(|a| (0..9).flat_map(move |b| (0..=90).map(move |c| (a, b, c)))) {
            let distance = f64::from(percent) / 100.0;
            let miss = |(kept, added): (usize, usize)| (1.0 - kept as f64 / (ones + added) as f64 - distance).abs();
            let least =
                (0..=ones).flat_map(|kept| (0..=zeros).map(move |added| (kept, added))).map(miss).fold(1.0, f64::min);
            assert!(miss(nearest_counts(ones, zeros, distance)) < least + 1e-12);
        }
    }
}
