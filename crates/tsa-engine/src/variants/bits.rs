//! Word-level work on bit vectors, which is many times faster than bit by bit.

use crate::{Bits, Random};

pub(super) fn uniform(dimensions: usize, random: &mut Random) -> Bits {
    let mut bits = Bits::repeat(false, dimensions);
    fill(&mut bits, |_| random.word());
    bits
}

/// A copy whose words start at its first bit and are zero past its last, which a caller's own vector need not be.
pub(crate) fn aligned(bits: &Bits) -> Bits {
    let mut copy = Bits::repeat(false, bits.len());
    copy.copy_from_bitslice(bits);
    copy
}

/// Sets each word of `bits` from its index, and clears what lies past the last bit.
#[inline(always)]
pub(super) fn fill(bits: &mut Bits, mut word_at: impl FnMut(usize) -> u64) {
    let unused = bits.len().wrapping_neg() % 64;
    let words = bits.as_raw_mut_slice();
    for (index, word) in words.iter_mut().enumerate() {
        *word = word_at(index);
    }
    if let Some(last) = words.last_mut() {
        *last &= u64::MAX >> unused;
    }
}

#[inline]
pub(super) fn copy(from: &Bits, to: &mut Bits) {
    to.as_raw_mut_slice().copy_from_slice(from.as_raw_slice());
}

#[inline]
pub(super) fn bit(bits: &Bits, position: usize) -> bool {
    bits.as_raw_slice()[position / 64] >> (position % 64) & 1 == 1
}

#[inline]
pub(super) fn flip(bits: &mut Bits, position: usize) {
    bits.as_raw_mut_slice()[position / 64] ^= 1 << (position % 64);
}

/// The positions at which two vectors differ.
pub(super) fn differences<'a>(left: &'a Bits, right: &'a Bits) -> impl Iterator<Item = usize> + 'a {
    left.as_raw_slice().iter().zip(right.as_raw_slice()).enumerate().flat_map(|(index, (left, right))| {
        let nonzero = |word: u64| (word != 0).then_some(word);
        std::iter::successors(nonzero(left ^ right), move |rest| nonzero(rest & (rest - 1)))
            .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
    })
}

/// Lists the positions of the ones and of the zeros.
pub(super) fn split(bits: &Bits, ones: &mut Vec<usize>, zeros: &mut Vec<usize>) {
    ones.clear();
    zeros.clear();
    for (index, &word) in bits.as_raw_slice().iter().enumerate() {
        let used = u64::MAX >> (64 * (index + 1)).saturating_sub(bits.len());
        for (mut rest, positions) in [(word, &mut *ones), (!word & used, &mut *zeros)] {
            // With the count known, the list makes room once a word.
            positions.extend((0..rest.count_ones()).map(|_| {
                let position = 64 * index + rest.trailing_zeros() as usize;
                rest &= rest - 1;
                position
            }));
        }
    }
}

#[cfg(test)]
pub(super) fn parse(digits: &str) -> Bits {
    digits.chars().map(|digit| digit == '1').collect()
}
