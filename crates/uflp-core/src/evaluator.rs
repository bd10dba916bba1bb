//! Full evaluation from precomputed minima.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use crate::cost::{LANES, fixed_cost_of_eight, lesser, sum_lanes};
use crate::screen::Screen;
use crate::solution::ones;
use crate::{Instance, SiteRule};

/// Wider groups mean fewer rows to read, but only pay while the table stays in the second-level cache.
const TABLE_BYTES: usize = 256 << 10;

/// The costs of eight customers on one cache line.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Block([f64; LANES]);

/// Prices many plans of one instance, with the same result as [`Instance::cost`] to the last bit.
///
/// It splits the sites into small groups and stores each customer's cheapest cost in every subset of a group, so a
/// plan takes one vectorised pass a group. On a large instance a group is one site, and the table a second copy of
/// the costs.
///
/// ```
/// # use uflp_core::{Evaluator, Instance, Solution};
/// let instance = Instance::from_rows(vec![3.0, 4.0], [[1.0, 9.0], [8.0, 2.0]])?;
/// let plan = Solution::from_open(2, [0, 1]);
/// assert_eq!(Evaluator::new(&instance).cost(plan.words()), 10.0);
/// # Ok::<(), uflp_core::InstanceError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Evaluator<'a> {
    instance: &'a Instance,
    level: Level,
    group_width: usize,
    blocks_per_row: usize,
    /// A row for every site or, in wider groups, for every subset of every group.
    table: Vec<Block>,
    /// The fixed cost of every subset of each eight sites.
    fixed: Vec<[f64; 256]>,
    screen: Option<Screen>,
    has_rules: bool,
    /// Where the rows of the plan in hand start.
    row_starts: Vec<usize>,
}

impl<'a> Evaluator<'a> {
    /// Builds the tables.
    pub fn new(instance: &'a Instance) -> Self {
        let sites = instance.sites();
        let blocks_per_row = instance.customers().div_ceil(LANES);
        let bytes = |width: usize| (sites.div_ceil(width) << width) * blocks_per_row * size_of::<Block>();
        let group_width = (3..=8).rev().find(|&width| sites <= 64 && bytes(width) <= TABLE_BYTES).unwrap_or(1);
        // Padding customers cost nothing anywhere.
        let mut table = vec![Block([0.0; LANES]); sites * blocks_per_row];
        for (customer, row) in instance.rows().enumerate() {
            for (site, &cost) in row.iter().enumerate() {
                table[site * blocks_per_row + customer / LANES].0[customer % LANES] = cost;
            }
        }
        if group_width > 1 {
            table = subset_minima(&table, blocks_per_row, group_width);
        }
        let subset_sums = |costs| std::array::from_fn(|open| fixed_cost_of_eight(costs, open as u8));
        Self {
            instance,
            level: Level::new(),
            group_width,
            blocks_per_row,
            table,
            fixed: instance.fixed_costs().chunks(8).map(subset_sums).collect(),
            screen: Screen::new(instance),
            has_rules: instance.min_open() > 1
                || instance.max_open() < sites
                || instance.site_rules().iter().any(|&rule| rule != SiteRule::Free),
            row_starts: Vec::with_capacity(sites),
        }
    }

    /// The cost of the plan whose open sites are the set bits of `words`, lowest bit first. It allocates nothing.
    ///
    /// # Panics
    /// If `words` is not one word for every 64 sites, or has a bit set past the last site.
    #[inline]
    pub fn cost(&mut self, words: &[u64]) -> f64 {
        self.cost_below(words, f64::INFINITY)
    }

    /// As [`cost`](Self::cost) where that is below `cutoff`. Otherwise it may give any lower bound from `cutoff` up,
    /// which on up to 64 sites and 64 customers takes a third of the time.
    #[inline]
    pub fn cost_below(&mut self, words: &[u64], cutoff: f64) -> f64 {
        let sites = self.instance.sites();
        let fits = words.len() == sites.div_ceil(64) && words[words.len() - 1] >> ((sites - 1) % 64) <= 1;
        assert!(fits, "the words are not a plan over {sites} sites");
        if words.iter().all(|&word| word == 0) || (self.has_rules && !self.keeps_rules(words)) {
            return f64::INFINITY;
        }
        if let Some(screen) = self.screen.as_ref().filter(|_| cutoff < f64::INFINITY)
            && let bound = dispatch!(self.level, simd => screen.bound(simd, words[0]))
            && bound >= cutoff
        {
            return bound;
        }
        dispatch!(self.level, simd => self.price(simd, words))
    }

    fn keeps_rules(&self, words: &[u64]) -> bool {
        let is_open = |site: usize| words[site / 64] >> (site % 64) & 1 == 1;
        let mut rules = self.instance.site_rules().iter().enumerate();
        (self.instance.min_open()..=self.instance.max_open()).contains(&ones(words).count())
            && rules.all(|(site, &rule)| rule == SiteRule::Free || is_open(site) == (rule == SiteRule::Required))
    }

    #[inline(always)]
    fn price<S: Simd>(&mut self, simd: S, words: &[u64]) -> f64 {
        let (width, blocks) = (self.group_width, self.blocks_per_row);
        self.row_starts.clear();
        if width == 1 {
            self.row_starts.extend(ones(words).map(|site| site * blocks));
        } else {
            let row = |group: usize| (group << width) + ((words[0] >> (group * width)) as usize & ((1 << width) - 1));
            self.row_starts.extend((0..self.instance.sites().div_ceil(width)).map(|group| row(group) * blocks));
        }
        let mut sums = f64x8::splat(simd, 0.0);
        let mut block = 0;
        while blocks - block >= 8 {
            sums = self.add_minima::<S, 4>(simd, block, sums);
            block += 4;
        }
        sums = match blocks - block {
            1 => self.add_minima::<S, 1>(simd, block, sums),
            2 => self.add_minima::<S, 2>(simd, block, sums),
            3 => self.add_minima::<S, 3>(simd, block, sums),
            4 => self.add_minima::<S, 4>(simd, block, sums),
            5 => self.add_minima::<S, 5>(simd, block, sums),
            6 => self.add_minima::<S, 6>(simd, block, sums),
            _ => self.add_minima::<S, 7>(simd, block, sums),
        };
        let mut fixed = 0.0;
        for (index, subsets) in self.fixed.iter().enumerate() {
            fixed += subsets[usize::from((words[index / 8] >> (index % 8 * 8)) as u8)];
        }
        fixed + sum_lanes(sums.to_array())
    }

    /// Adds the minima over the chosen rows of `N` neighbouring blocks, which stay in registers meanwhile.
    #[inline(always)]
    fn add_minima<S: Simd, const N: usize>(&self, simd: S, first: usize, mut sums: f64x8<S>) -> f64x8<S> {
        let mut minima = [f64x8::splat(simd, f64::INFINITY); N];
        for &start in &self.row_starts {
            for (minimum, block) in minima.iter_mut().zip(&self.table[start + first..][..N]) {
                *minimum = minimum.min(f64x8::load_array_ref(simd, &block.0));
            }
        }
        for minimum in minima {
            sums += minimum;
        }
        sums
    }
}

fn subset_minima(site_rows: &[Block], blocks: usize, width: usize) -> Vec<Block> {
    let mut table = Vec::new();
    for group in site_rows.chunks(width * blocks) {
        let start = table.len();
        table.resize(start + blocks, Block([f64::INFINITY; LANES]));
        // The subsets with a site are those without it, lowered by its row.
        for site_row in group.chunks(blocks) {
            for (without, site_block) in (start..table.len()).zip(site_row.iter().cycle()) {
                let Block(costs) = table[without];
                table.push(Block(std::array::from_fn(|lane| lesser(costs[lane], site_block.0[lane]))));
            }
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solution;

    #[test]
    fn every_vector_width_equals_the_scalar_cost() {
        for (sites, customers) in [(1, 1), (16, 50), (50, 50), (64, 9), (65, 70), (130, 333)] {
            let cost = |index: usize| (index as f64 * 0.7).sin() * 1e5;
            let instance =
                Instance::new((0..sites).map(cost).collect(), (0..sites * customers).map(cost).collect()).unwrap();
            for level in [Level::new(), Level::baseline()] {
                let mut evaluator = Evaluator { level, ..Evaluator::new(&instance) };
                for step in 1..=sites {
                    let plan = Solution::from_open(sites, (0..sites).rev().step_by(step));
                    assert_eq!(evaluator.cost(plan.words()).to_bits(), instance.cost(&plan).to_bits());
                    let (bound, cost) = (evaluator.cost_below(plan.words(), f64::MIN), instance.cost(&plan));
                    assert!(bound <= cost && cost - bound <= 25.0 * customers as f64, "{bound} for {cost}");
                }
            }
        }
    }
}
