//! A plan's exact cost from precomputed minima.

use fearless_simd::{f64x8, prelude::*};

use crate::Instance;
use crate::cost::{LANES, fixed_cost_of_eight, lesser, sum_lanes};
use crate::solution::ones;

/// Wider groups mean fewer rows to read, but only pay while the table stays in the second-level cache.
const TABLE_BYTES: usize = 256 << 10;

/// The costs of eight customers on one cache line.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Block([f64; LANES]);

#[derive(Debug, Clone)]
pub(super) struct Minima {
    sites: usize,
    group_width: usize,
    blocks_per_row: usize,
    /// A row for every site or, in wider groups, for every subset of every group.
    table: Vec<Block>,
    /// The fixed cost of every subset of each eight sites.
    fixed: Vec<[f64; 256]>,
    /// Where the rows of the plan in hand start.
    row_starts: Vec<usize>,
}

impl Minima {
    pub(super) fn new(instance: &Instance) -> Self {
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
        let fixed = instance.fixed_costs().chunks(8).map(subset_sums).collect();
        Self { sites, group_width, blocks_per_row, table, fixed, row_starts: Vec::with_capacity(sites) }
    }

    #[inline(always)]
    pub(super) fn price<S: Simd>(&mut self, simd: S, words: &[u64]) -> f64 {
        let (width, blocks) = (self.group_width, self.blocks_per_row);
        self.row_starts.clear();
        if width == 1 {
            self.row_starts.extend(ones(words).map(|site| site * blocks));
        } else {
            let row = |group: usize| (group << width) + ((words[0] >> (group * width)) as usize & ((1 << width) - 1));
            self.row_starts.extend((0..self.sites.div_ceil(width)).map(|group| row(group) * blocks));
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
        self.fixed_cost(words) + sum_lanes(sums.to_array())
    }

    #[inline(always)]
    pub(super) fn fixed_cost(&self, words: &[u64]) -> f64 {
        let mut fixed = 0.0;
        for (index, subsets) in self.fixed.iter().enumerate() {
            fixed += subsets[usize::from((words[index / 8] >> (index % 8 * 8)) as u8)];
        }
        fixed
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
