//! Four xoshiro256+ generators side by side, for rules that draw in every dimension.
//!
//! There are always four, whatever the processor's vector width, so a seed means the same everywhere.

use fearless_simd::{f64x4, i64x4, mask64x4, prelude::*, u64x4};

use crate::Random;

pub(super) const LANES: usize = 4;

/// The generators at rest.
#[derive(Debug, Clone)]
pub(super) struct Lanes([[u64; LANES]; 4]);

/// The generators in registers.
pub(super) struct Draws<S: Simd>([u64x4<S>; 4]);

impl Lanes {
    pub(super) fn new(seed: u64) -> Self {
        // The complement keeps this stream apart from the search's own.
        let mut random = Random::new(!seed);
        Self(std::array::from_fn(|_| std::array::from_fn(|_| random.word())))
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> Draws<S> {
        let [a, b, c, d] = self.0;
        Draws([a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)])
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, Draws([a, b, c, d]): Draws<S>) {
        self.0 = [a.to_array(), b.to_array(), c.to_array(), d.to_array()];
    }

    /// A word whose lowest `count` bits are each set with the given probability. Higher bits mean nothing.
    #[inline(always)]
    pub(super) fn mask<S: Simd>(&mut self, simd: S, count: usize, probability: f64) -> u64 {
        let (mut draws, chance) = (self.load(simd), Chance::new(simd, probability));
        let mut mask = 0;
        for first in (0..count.min(64)).step_by(2 * LANES) {
            let words = draws.next();
            mask |= (chance.hits(words).to_bitmask() | chance.hits(words >> 32).to_bitmask() << LANES) << first;
        }
        self.store(draws);
        mask
    }

    /// The same generators one by one, from the reference implementation.
    #[cfg(test)]
    pub(super) fn scalar(&self) -> [rand_xoshiro::Xoshiro256Plus; LANES] {
        use rand::SeedableRng;
        std::array::from_fn(|lane| {
            let bytes = self.0.map(|state| state[lane].to_le_bytes());
            rand_xoshiro::Xoshiro256Plus::from_seed(bytes.as_flattened().try_into().unwrap())
        })
    }
}

impl<S: Simd> Draws<S> {
    #[inline(always)]
    pub(super) fn next(&mut self) -> u64x4<S> {
        let [a, b, c, d] = self.0;
        let (ac, bd) = (a ^ c, b ^ d);
        self.0 = [a ^ bd, b ^ ac, ac ^ (b << 17), (bd << 45) | (bd >> 19)];
        a + d
    }
}

/// The test `u < probability`, where `u` is the low half of a word.
#[derive(Clone, Copy)]
pub(super) struct Chance<S: Simd>(i64x4<S>);

impl<S: Simd> Chance<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, probability: f64) -> Self {
        // Rounds up without `ceil`, which is a call into the C library unless the whole build assumes SSE 4.1.
        let scaled = probability * 4_294_967_296.0;
        Self(i64x4::splat(simd, scaled as i64 + i64::from((scaled as i64 as f64) < scaled)))
    }

    #[inline(always)]
    pub(super) fn hits(self, words: u64x4<S>) -> mask64x4<S> {
        (words & u64::from(u32::MAX)).cast_signed().simd_lt(self.0)
    }
}

/// A number in [1, 2) from the top of each word. It shares with [`Chance`] only bits worth under 2^-32.
#[inline(always)]
pub(super) fn one_to_two<S: Simd>(words: u64x4<S>) -> f64x4<S> {
    f64x4::from_bits((words >> 12) | 1f64.to_bits())
}
