//! The costs of recent plans. A stand that has converged sows the same few plans again and again.

const SLOTS: usize = 1 << 10;

/// What is known of a plan's cost.
#[derive(Debug, Clone, Copy)]
pub(super) enum Known {
    Cost(f64),
    AtLeast(f64),
}

/// A new plan may push an old one out. Plans are kept whole, so no two are ever mistaken for each other.
#[derive(Debug, Clone)]
pub(super) struct Memo {
    plans: Vec<u64>,
    known: Vec<Known>,
}

impl Memo {
    pub(super) fn new(words: usize) -> Self {
        Self { plans: vec![0; SLOTS * words], known: vec![Known::AtLeast(f64::NEG_INFINITY); SLOTS] }
    }

    #[inline(always)]
    pub(super) fn entry(&mut self, words: &[u64]) -> &mut Known {
        let hash =
            words.iter().fold(0u64, |hash, &word| (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let slot = (hash >> (64 - SLOTS.ilog2())) as usize;
        let mut changes = 0;
        for (kept, &word) in self.plans[slot * words.len()..].iter_mut().zip(words) {
            changes |= std::mem::replace(kept, word) ^ word;
        }
        if changes != 0 {
            self.known[slot] = Known::AtLeast(f64::NEG_INFINITY);
        }
        &mut self.known[slot]
    }
}
