//! `random`: the control that learns nothing.

use super::bits::{fill, uniform};
use crate::{Bits, Parents, Random, Variant};

pub(crate) struct Sampling<F> {
    dimensions: usize,
    objective: F,
}

impl<F> Sampling<F> {
    pub(crate) fn new(dimensions: usize, objective: F) -> Self {
        Self { dimensions, objective }
    }
}

impl<F: FnMut(&Bits, f64) -> f64> Variant for Sampling<F> {
    type Tree = Bits;

    fn plant(&mut self, random: &mut Random) -> Bits {
        uniform(self.dimensions, random)
    }

    fn sow(&mut self, _: &Parents<'_, Bits>, seed: &mut Bits, random: &mut Random) {
        fill(seed, |_| random.word());
    }

    fn price(&mut self, tree: &Bits, cutoff: f64) -> f64 {
        (self.objective)(tree, cutoff)
    }
}
