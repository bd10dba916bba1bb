//! Which bits act together, and the seeds that flip them together.

use super::draws::size;
use crate::variants::bits::{bit, differences, flip};
use crate::{Bits, Random};

/// A bit keeps its strongest links.
const MAX_PARTNERS: usize = 12;
/// The most bits in a block, and in all but `UNLIMITED_SHARE` of the clusters.
const SMALL_GROUP: usize = 8;
const UNLIMITED_SHARE: f64 = 0.15;

#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub(super) partner: usize,
    /// What flipping both bits costs beyond flipping each alone, if they are equal; if they differ, its negative.
    coupling: f64,
}

impl Link {
    /// What flipping both bits of `tree` costs beyond flipping each alone.
    pub(super) fn extra_cost(self, position: usize, tree: &Bits) -> f64 {
        if bit(tree, position) == bit(tree, self.partner) { self.coupling } else { -self.coupling }
    }
}

/// Each way to make a seed starts from a copy of `tree`, and says whether it flipped more than one bit.
pub(super) struct Links {
    links: Vec<Vec<Link>>,
    frontier: Vec<usize>,
}

impl Links {
    pub(super) fn new(dimensions: usize) -> Self {
        Self { links: vec![Vec::new(); dimensions], frontier: Vec::new() }
    }

    pub(super) fn of(&self, position: usize) -> &[Link] {
        &self.links[position]
    }

    /// Notes the extra cost of flipping both bits of `tree`, and says whether each has gained a partner.
    pub(super) fn add(&mut self, [first, second]: [usize; 2], tree: &Bits, extra_cost: f64) -> bool {
        let coupling = if bit(tree, first) == bit(tree, second) { extra_cost } else { -extra_cost };
        [(first, second), (second, first)].map(|(position, partner)| {
            let links = &mut self.links[position];
            let before = links.len();
            links.retain(|link| link.partner != partner);
            let rank = links.partition_point(|link| link.coupling.abs() >= coupling.abs());
            links.insert(rank, Link { partner, coupling });
            links.truncate(MAX_PARTNERS);
            links.len() > before
        }) == [true; 2]
    }

    pub(super) fn cluster(&mut self, first: usize, tree: &Bits, seed: &mut Bits, random: &mut Random) -> bool {
        let most = if random.chance(UNLIMITED_SHARE) { tree.len() } else { 1 + size(SMALL_GROUP - 1, random) };
        self.spread((first, most), tree, seed, random, |position, link| link.extra_cost(position, tree) < 0.0)
    }

    /// Where three or more bits act together, a pair's coupling changes with the others and so says little.
    pub(super) fn block(&mut self, first: usize, tree: &Bits, seed: &mut Bits, random: &mut Random) -> bool {
        self.spread((first, 1 + size(SMALL_GROUP - 1, random)), tree, seed, random, |_, _| true)
    }

    pub(super) fn graft(&mut self, mate: &Bits, tree: &Bits, seed: &mut Bits, random: &mut Random) -> bool {
        let count = differences(tree, mate).count();
        let Some(first) = differences(tree, mate).nth(random.below(count.max(1))) else { return false };
        let most = if random.chance(0.5) { count } else { 1 + size(count, random) };
        self.spread((first, most), tree, seed, random, |_, link| bit(tree, link.partner) != bit(mate, link.partner))
    }

    /// Flips up to `most` bits, from `first` on along the links that it `follows`, in a random order.
    fn spread(
        &mut self,
        (first, most): (usize, usize),
        tree: &Bits,
        seed: &mut Bits,
        random: &mut Random,
        follows: impl Fn(usize, Link) -> bool,
    ) -> bool {
        let mut flipped = 0;
        self.frontier.clear();
        self.frontier.push(first);
        while flipped < most
            && let Some(position) = random.take(&mut self.frontier)
        {
            if bit(seed, position) == bit(tree, position) {
                flip(seed, position);
                flipped += 1;
                let is_onward =
                    |link: &&Link| bit(seed, link.partner) == bit(tree, link.partner) && follows(position, **link);
                self.frontier.extend(self.links[position].iter().filter(is_onward).map(|link| link.partner));
            }
        }
        flipped > 1
    }
}
