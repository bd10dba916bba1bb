//! `xor`: each bit is the neighbour's, exclusive-or the best tree's or the parent's (section 3.3 of the paper).

use fearless_simd::{Level, dispatch};

use super::SeedRule;
use super::bits::{fill, uniform};
use super::lanes::Lanes;
use crate::{Bits, Parents, Random, Settings, XorCondition};

pub(crate) struct Xor {
    level: Level,
    lanes: Lanes,
    condition: XorCondition,
    dimensions: usize,
}

impl Xor {
    pub(crate) fn new(dimensions: usize, settings: &Settings) -> Self {
        Self { level: Level::new(), lanes: Lanes::new(settings.seed), condition: settings.xor_condition, dimensions }
    }
}

impl SeedRule for Xor {
    type Tree = Bits;
    type Vector = Bits;

    fn plant(&mut self, random: &mut Random) -> Bits {
        uniform(self.dimensions, random)
    }

    #[inline(always)]
    fn sow(&mut self, parents: &Parents<'_, Bits>, seed: &mut Bits, _: &mut Random) {
        let [tree, best, neighbour] = [parents.tree, parents.best, parents.neighbour].map(Bits::as_raw_slice);
        fill(seed, |index| {
            let count = self.dimensions - 64 * index;
            let below = dispatch!(self.level, simd => self.lanes.mask(simd, count, parents.search_tendency));
            let from_best = if self.condition == XorCondition::AsWritten { !below } else { below };
            (best[index] & from_best | tree[index] & !from_best) ^ neighbour[index]
        });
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
    use rand::Rng;

    use super::*;
    use crate::variants::bits::parse;
    use crate::variants::parents;

    fn sown(variant: &mut Xor, trees: &[Bits; 3], tendency: f64) -> Bits {
        let mut seed = trees[0].clone();
        variant.sow(&parents(trees, tendency), &mut seed, &mut Random::new(0));
        seed
    }

    #[test]
    fn the_truth_table_holds_under_both_conditions() {
        let trees = ["00001111", "00110011", "01010101"].map(parse);
        let (with_best, with_tree) = (parse("01100110"), parse("01011010"));
        for (xor_condition, at_zero, at_one) in
            [(XorCondition::AsWritten, &with_best, &with_tree), (XorCondition::Reversed, &with_tree, &with_best)]
        {
            let mut variant = Xor::new(8, &Settings { xor_condition, ..Settings::default() });
            assert_eq!(&sown(&mut variant, &trees, 0.0), at_zero);
            assert_eq!(&sown(&mut variant, &trees, 1.0), at_one);
        }
    }

    #[test]
    fn every_vector_width_equals_the_scalar_rule() {
        for level in [Level::new(), Level::baseline()] {
            let mut variant = Xor { level, ..Xor::new(150, &Settings::default()) };
            let (mut generators, mut random) = (variant.lanes.scalar(), Random::new(2));
            let trees: [Bits; 3] = std::array::from_fn(|_| uniform(150, &mut random));
            let draws = std::iter::repeat_with(|| generators.each_mut().map(Rng::next_u64))
                .flat_map(|words| [words.map(|word| word as u32), words.map(|word| (word >> 32) as u32)].concat());
            let expected: Bits = (0..150)
                .zip(draws)
                .map(|(j, draw)| trees[usize::from(0.3 < f64::from(draw) / 2f64.powi(32))][j] ^ trees[2][j])
                .collect();
            assert_eq!(sown(&mut variant, &trees, 0.3), expected);
        }
    }
}
