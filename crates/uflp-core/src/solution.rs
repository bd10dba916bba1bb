//! The set of open sites.

use bitvec::vec::BitVec;

/// Which sites are open, one bit a site.
///
/// Methods that take a site panic if it is out of range, as slice indexing does.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Solution {
    // Bits past the last site stay zero, so that whole words can be read.
    bits: BitVec<u64>,
}

impl Solution {
    /// A plan over `sites` sites with all of them closed.
    pub fn closed(sites: usize) -> Self {
        Self { bits: BitVec::repeat(false, sites) }
    }

    /// A plan over `sites` sites with those in `open` open.
    pub fn from_open(sites: usize, open: impl IntoIterator<Item = usize>) -> Self {
        let mut solution = Self::closed(sites);
        open.into_iter().for_each(|site| solution.set(site, true));
        solution
    }

    /// The number of sites, open or not.
    #[inline]
    pub fn sites(&self) -> usize {
        self.bits.len()
    }

    /// Whether `site` is open.
    #[inline]
    pub fn is_open(&self, site: usize) -> bool {
        self.bits[site]
    }

    /// Opens or closes `site`.
    #[inline]
    pub fn set(&mut self, site: usize, open: bool) {
        self.bits.set(site, open);
    }

    /// The number of open sites.
    pub fn open_count(&self) -> usize {
        self.bits.count_ones()
    }

    /// The open sites in rising order.
    pub fn open_sites(&self) -> impl Iterator<Item = usize> + '_ {
        ones(self.words())
    }

    /// The plan as 64 sites a word, lowest bit first, as [`Evaluator`](crate::Evaluator) takes it.
    #[inline]
    pub fn words(&self) -> &[u64] {
        self.bits.as_raw_slice()
    }
}

impl From<BitVec<u64>> for Solution {
    fn from(mut bits: BitVec<u64>) -> Self {
        bits.force_align();
        bits.set_uninitialized(false);
        Self { bits }
    }
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_set().entries(self.open_sites()).finish()
    }
}

/// The positions of the set bits, in rising order.
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(64 * index + bit)
        })
    })
}
