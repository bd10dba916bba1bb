//! Word-level work on bit vectors, which is many times faster than bit by bit.

use crate::{Bits, Random};

pub(super) fn uniform(dimensions: usize, random: &mut Random) -> Bits {
    let mut bits = Bits::repeat(false, dimensions);
    fill(&mut bits, |_| random.word());
    bits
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
pub(super) fn flip(bits: &mut Bits, position: usize) {
    bits.as_raw_mut_slice()[position / 64] ^= 1 << (position % 64);
}

/// Lists the positions of the ones and of the zeros.
pub(super) fn split(bits: &Bits, ones: &mut Vec<usize>, zeros: &mut Vec<usize>) {
    ones.clear();
    zeros.clear();
    for (index, &word) in bits.as_raw_slice().iter().enumerate() {
        let used = u64::MAX >> (64 * (index + 1)).saturating_sub(bits.len());
        for (mut rest, positions) in [(word, &mut *ones), (!word & used, &mut *zeros)] {
            while rest != 0 {
                positions.push(64 * index + rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
    }
}

#[cfg(test)]
pub(super) fn parse(digits: &str) -> Bits {
    digits.chars().map(|digit| digit == '1').collect()
}
