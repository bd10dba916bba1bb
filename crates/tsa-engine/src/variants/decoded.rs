//! `modulo` and `sigmoid`: the continuous rule, with each number read as a bit (sections 3.1 and 3.2 of the paper).

use fearless_simd::{dispatch, f64x4, prelude::*};

use super::SeedRule;
use super::bits::fill;
use super::continuous::{Point, Rule};
use super::lanes::LANES;
use crate::{Bits, Parents, Random, Settings, SigmoidRule};

/// Added to a whole number within the search range, this leaves its parity in the lowest bit.
const LOW_BIT_IS_UNITS: f64 = (3u64 << 51) as f64;
const ADOPTION_DRAWS: usize = 64;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Decoding {
    Modulo,
    Sigmoid(SigmoidRule),
}

impl Decoding {
    #[inline(always)]
    fn decode<S: Simd>(self, simd: S, tree: &mut DecodedTree, random: &mut Random) {
        let DecodedTree { point, bits } = tree;
        match self {
            Self::Modulo => pack(
                point,
                bits,
                #[inline(always)]
                |block| {
                    let shifted = f64x4::load_array_ref(simd, block).floor() + LOW_BIT_IS_UNITS;
                    (shifted.to_bits() << 63).cast_signed().simd_lt(0).to_bitmask()
                },
            ),
            Self::Sigmoid(SigmoidRule::Threshold) => {
                pack(
                    point,
                    bits,
                    #[inline(always)]
                    |block| f64x4::load_array_ref(simd, block).simd_le(0.0).to_bitmask(),
                );
            }
            Self::Sigmoid(SigmoidRule::Draw) => pack(point, bits, |block| {
                let mut bit = |value: f64| u64::from(1.0 / (1.0 + (-value).exp()) <= random.unit());
                (0..LANES).fold(0, |mask, lane| mask | bit(block[lane]) << lane)
            }),
        }
    }
}

#[inline(always)]
fn pack(point: &Point, bits: &mut Bits, mut bits_of: impl FnMut(&[f64; LANES]) -> u64) {
    fill(
        bits,
        #[inline(always)]
        |index| {
            let mut word = 0;
            for block in point[index * (64 / LANES)..point.len().min((index + 1) * (64 / LANES))].iter().rev() {
                word = word << LANES | bits_of(block);
            }
            word
        },
    );
}

#[derive(Debug, Clone)]
pub(crate) struct DecodedTree {
    point: Point,
    bits: Bits,
}

pub(crate) struct Decoded {
    rule: Rule,
    decoding: Decoding,
    dimensions: usize,
}

impl Decoded {
    pub(crate) fn new(dimensions: usize, decoding: Decoding, settings: &Settings) -> Self {
        Self { rule: Rule::new(&vec![settings.search_range; dimensions], settings), decoding, dimensions }
    }
}

impl SeedRule for Decoded {
    type Tree = DecodedTree;
    type Vector = Bits;

    fn plant(&mut self, random: &mut Random) -> DecodedTree {
        let mut tree = DecodedTree { point: self.rule.plant(random), bits: Bits::repeat(false, self.dimensions) };
        dispatch!(self.rule.level, simd => self.decoding.decode(simd, &mut tree, random));
        tree
    }

    #[inline(always)]
    fn sow(&mut self, parents: &Parents<'_, DecodedTree>, seed: &mut DecodedTree, random: &mut Random) {
        let points = [&parents.tree.point, &parents.best.point, &parents.neighbour.point];
        dispatch!(self.rule.level, simd => {
            self.rule.sow(simd, points, parents.search_tendency, &mut seed.point);
            self.decoding.decode(simd, seed, random);
        });
    }

    /// Draws each number afresh until it gives the wanted bit. Where the range has no such number, only this tree
    /// shows that bit, and its seeds do not.
    fn adopt(&mut self, vector: &Bits, random: &mut Random) -> DecodedTree {
        let mut tree = self.plant(random);
        for _ in 0..ADOPTION_DRAWS {
            if tree.bits == *vector {
                break;
            }
            let fresh = self.plant(random);
            for position in (0..self.dimensions).filter(|&position| fresh.bits[position] == vector[position]) {
                tree.point.as_flattened_mut()[position] = fresh.point.as_flattened()[position];
                tree.bits.set(position, vector[position]);
            }
        }
        DecodedTree { bits: vector.clone(), ..tree }
    }

    fn vector<'t>(&self, tree: &'t DecodedTree) -> &'t Bits {
        &tree.bits
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::variants::bits::parse;

    fn decoded(decoding: Decoding, level: Level, point: Point, dimensions: usize) -> Bits {
        let mut tree = DecodedTree { point, bits: Bits::repeat(false, dimensions) };
        dispatch!(level, simd => decoding.decode(simd, &mut tree, &mut Random::new(1)));
        tree.bits
    }

    #[test]
    fn numbers_become_the_bits_worked_out_on_paper() {
        let point = vec![[0.0, 0.99, 1.0, 2.5], [-1e-300, -1.0, -1.01, -3.5], [10.0, -10.0, 1e15 - 1.0, 0.0]];
        for level in [Level::new(), Level::baseline()] {
            assert_eq!(decoded(Decoding::Modulo, level, point.clone(), 11), parse("00101100001"));
            let signs = decoded(Decoding::Sigmoid(SigmoidRule::Threshold), level, point.clone(), 11);
            assert_eq!(signs, parse("10001111010"));
            assert_eq!(signs.as_raw_slice()[0] >> 11, 0, "padding must not become a bit");
        }
    }

    #[test]
    fn bits_keep_their_place_across_words() {
        let point: Point =
            (0..50).map(|block| std::array::from_fn(|lane| f64::from(block * 7 % 5) * 0.6 - lane as f64)).collect();
        let expected: Bits = point.as_flattened()[..199].iter().map(|x| x.floor().abs() % 2.0 == 1.0).collect();
        assert_eq!(decoded(Decoding::Modulo, Level::new(), point, 199), expected);
    }

    #[test]
    fn an_adopted_tree_has_numbers_that_give_its_bits() {
        let bits: Bits = (0..150).map(|position| position % 7 < 2).collect();
        for decoding in [Decoding::Modulo, Decoding::Sigmoid(SigmoidRule::Threshold)] {
            let tree = Decoded::new(150, decoding, &Settings::default()).adopt(&bits, &mut Random::new(1));
            assert_eq!(decoded(decoding, Level::new(), tree.point, 150), bits);
        }
    }

    #[test]
    fn the_drawn_rule_gives_zero_with_the_sigmoid_as_probability() {
        let bits = decoded(Decoding::Sigmoid(SigmoidRule::Draw), Level::new(), vec![[1.0; 4]; 10_000], 40_000);
        assert!((bits.count_zeros() as f64 / 40_000.0 - 0.7311).abs() < 0.01);
    }
}
