//! `random`: the control that learns nothing.

use super::SeedRule;
use super::bits::{fill, uniform};
use crate::{Bits, Parents, Random};

pub(crate) struct Sampling {
    dimensions: usize,
}

impl Sampling {
    pub(crate) fn new(dimensions: usize) -> Self {
        Self { dimensions }
    }
}

impl SeedRule for Sampling {
    type Tree = Bits;
    type Vector = Bits;

    fn plant(&mut self, random: &mut Random) -> Bits {
        uniform(self.dimensions, random)
    }

    fn sow(&mut self, _: &Parents<'_, Bits>, seed: &mut Bits, random: &mut Random) {
        fill(seed, |_| random.word());
    }

    fn adopt(&mut self, vector: &Bits, _: &mut Random) -> Bits {
        vector.clone()
    }

    fn vector<'t>(&self, tree: &'t Bits) -> &'t Bits {
        tree
    }
}
