//! Which vectors have been made before, in bounded memory.

use super::ones::Ones;
use crate::variants::bits::flip;
use crate::{Bits, Random};

/// Up to this many allowed vectors, each gets a bit of its own: 2 MiB at most.
const EXACT_VECTORS: usize = 1 << 24;
/// Beyond that, 1 MiB of fingerprints, where a new vector may push an old one out.
const FINGERPRINTS: usize = 1 << 18;
const LONGEST_WANDER: usize = 64;

pub(super) enum Visited {
    Exact { ones: Ones, seen: Bits, first_unseen: usize },
    Recent(Vec<u32>),
}

impl Visited {
    pub(super) fn new(ones: Ones) -> Self {
        let vectors = ones.vectors();
        if vectors <= EXACT_VECTORS {
            Self::Exact { ones, seen: Bits::repeat(false, vectors), first_unseen: 0 }
        } else {
            Self::Recent(vec![0; FINGERPRINTS])
        }
    }

    /// Notes an allowed vector, and says whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, bits: &Bits) -> bool {
        match self {
            Self::Exact { ones, seen, .. } => !seen.replace(ones.rank(bits), true),
            Self::Recent(fingerprints) => {
                let hash = bits.as_raw_slice().iter().fold(0, |hash, &word| mix(hash ^ word));
                let fingerprint = (hash >> 32) as u32 | 1;
                std::mem::replace(&mut fingerprints[hash as usize % FINGERPRINTS], fingerprint) != fingerprint
            }
        }
    }

    /// Wanders from `bits` to an allowed vector that was not made before, unless none is left, and notes it.
    pub(super) fn make_new(&mut self, bits: &mut Bits, ones: Ones, random: &mut Random) {
        ones.fit(bits, random);
        for _ in 0..LONGEST_WANDER {
            if self.insert(bits) {
                return;
            }
            let position = random.below(bits.len());
            flip(bits, position);
            ones.fit(bits, random);
        }
        if let Some(rank) = self.unseen() {
            ones.unrank(rank, bits);
            self.insert(bits);
        }
    }

    pub(super) fn is_exact(&self) -> bool {
        matches!(self, Self::Exact { .. })
    }

    /// The rank of some vector that is new, where the space is small enough to list.
    fn unseen(&mut self) -> Option<usize> {
        let Self::Exact { seen, first_unseen, .. } = self else { return None };
        *first_unseen += seen[*first_unseen..].leading_ones();
        (*first_unseen < seen.len()).then_some(*first_unseen)
    }

    pub(super) fn is_exhausted(&mut self) -> bool {
        self.is_exact() && self.unseen().is_none()
    }
}

/// The output function of SplitMix64.
pub(super) fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
