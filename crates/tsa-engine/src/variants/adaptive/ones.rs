//! How many ones a vector may have, and a numbering of the vectors that have so many.

use std::ops::RangeInclusive;

use crate::variants::bits::flip;
use crate::{Bits, Random};

/// The numbers of ones that are allowed, with `fewest <= most <= dimensions`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ones {
    dimensions: usize,
    fewest: usize,
    most: usize,
}

/// How many bits of one value a vector has too many.
pub(super) struct Surplus {
    pub(super) value: bool,
    pub(super) count: usize,
}

impl Ones {
    pub(super) fn new(dimensions: usize, range: &RangeInclusive<usize>) -> Self {
        Self { dimensions, fewest: *range.start(), most: dimensions.min(*range.end()) }
    }

    /// Whether any vector is ruled out.
    #[inline]
    pub(super) fn is_limited(self) -> bool {
        self.most - self.fewest < self.dimensions
    }

    /// Whether most numbers of ones are allowed.
    pub(super) fn is_wide(self) -> bool {
        2 * (self.most - self.fewest) > self.dimensions
    }

    /// Whether `bits` is at an end of a limited range.
    pub(super) fn binds(self, bits: &Bits) -> bool {
        self.is_limited() && [self.fewest, self.most].contains(&bits.count_ones())
    }

    /// A random share of ones within the range.
    pub(super) fn density(self, random: &mut Random) -> f64 {
        let share = |count: usize| count as f64 / self.dimensions as f64;
        share(self.fewest) + random.unit() * share(self.most - self.fewest)
    }

    /// `None` if `bits` is allowed.
    #[inline]
    pub(super) fn surplus(self, bits: &Bits) -> Option<Surplus> {
        let ones = self.is_limited().then(|| bits.count_ones())?;
        let count = ones.abs_diff(ones.clamp(self.fewest, self.most));
        (count > 0).then_some(Surplus { value: ones > self.most, count })
    }

    /// Flips as few bits as bring `bits` into the range, chosen at random.
    pub(super) fn fit(self, bits: &mut Bits, random: &mut Random) {
        let Some(Surplus { value, count }) = self.surplus(bits) else { return };
        let mut positions = positions_of(value, bits);
        (0..count).filter_map(|_| random.take(&mut positions)).for_each(|position| flip(bits, position));
    }

    /// How many vectors are allowed; `usize::MAX` if it is more.
    pub(super) fn vectors(self) -> usize {
        let add = |sum: usize, ones| sum.checked_add(binomial(self.dimensions, ones));
        (self.fewest..=self.most).try_fold(0, add).unwrap_or(usize::MAX)
    }

    /// The number of an allowed vector, from 0 up to [`vectors`](Self::vectors). With a limit, vectors are ordered by
    /// their number of ones, and then by the combinatorial number system on the positions of their rarer value.
    #[inline]
    pub(super) fn rank(self, bits: &Bits) -> usize {
        if self.is_limited() { self.limited_rank(bits) } else { bits.as_raw_slice()[0] as usize }
    }

    /// Out of line, so that a search without a limit does not pay for it.
    #[inline(never)]
    fn limited_rank(self, bits: &Bits) -> usize {
        let ones = bits.count_ones();
        let before: usize = (self.fewest..ones).map(|fewer| binomial(self.dimensions, fewer)).sum();
        let rare = positions_of(2 * ones <= self.dimensions, bits);
        before + rare.into_iter().zip(1..).map(|(position, nth)| binomial(position, nth)).sum::<usize>()
    }

    /// Makes `bits` the vector of this [`rank`](Self::rank).
    pub(super) fn unrank(self, mut rank: usize, bits: &mut Bits) {
        if !self.is_limited() {
            bits.as_raw_mut_slice()[0] = rank as u64;
            return;
        }
        let mut ones = self.fewest;
        while let Some(rest) = rank.checked_sub(binomial(self.dimensions, ones)) {
            (rank, ones) = (rest, ones + 1);
        }
        bits.fill(2 * ones > self.dimensions);
        let mut left = ones.min(self.dimensions - ones);
        for position in (0..self.dimensions).rev() {
            if left > 0
                && let Some(rest) = rank.checked_sub(binomial(position, left))
            {
                flip(bits, position);
                (rank, left) = (rest, left - 1);
            }
        }
    }
}

fn positions_of(value: bool, bits: &Bits) -> Vec<usize> {
    if value { bits.iter_ones().collect() } else { bits.iter_zeros().collect() }
}

/// The ways to choose `chosen` of `items`; `usize::MAX` if they are too many to work out.
fn binomial(items: usize, chosen: usize) -> usize {
    let Some(others) = items.checked_sub(chosen) else { return 0 };
    let next = |ways: u64, step: usize| Some(ways.checked_mul((items - step) as u64)? / (step as u64 + 1));
    (0..chosen.min(others)).try_fold(1, next).and_then(|ways| ways.try_into().ok()).unwrap_or(usize::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_number_the_allowed_vectors() {
        for (dimensions, range, vectors) in [(7, 2..=5, 112), (70, 68..=99, 2486), (70, 0..=0, 1), (5, 0..=5, 32)] {
            let (ones, mut bits) = (Ones::new(dimensions, &range), Bits::repeat(false, dimensions));
            assert_eq!(ones.vectors(), vectors);
            for rank in 0..vectors {
                ones.unrank(rank, &mut bits);
                assert!(range.contains(&bits.count_ones()) && ones.rank(&bits) == rank);
            }
        }
        assert_eq!(Ones::new(1000, &(500..=500)).vectors(), usize::MAX);
    }
}
