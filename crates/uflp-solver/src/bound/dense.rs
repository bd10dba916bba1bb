//! The kernel of the [coarse bound](super::coarse): all values in 14 bits, 16 or 32 to an instruction.

use std::sync::Arc;

use fearless_simd::{f32x16, i16x16, i32x4, i32x8, i32x16, prelude::*, u16x16, u16x32};
use uflp_core::check_memory;

use super::node::Node;
use super::rows::RowDuals;
use crate::certificate::Steps;
use crate::scaled::{ScaledCosts, Site, Value};

const LANES: usize = 32;
/// Two differences then add up within a signed 16-bit lane.
const VALUE_BITS: u32 = 14;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u16; LANES]);

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Floats([f32; LANES / 2]);

/// Every site's value for every customer, with the low `shift` bits cut off.
pub(crate) struct Matrix {
    shift: u32,
    rows: Vec<Line>,
    ceilings: Vec<Line>,
    weights: Vec<Floats>,
    customers: usize,
    /// About the most that a bound loses to the cut.
    pub(crate) loss: Value,
}

impl Matrix {
    /// Keeps earnings within 32 bits and counts of sites within 16.
    const MAX_SIDE: usize = 1 << 15;
    const MAX_PAIRS: usize = 1 << 25;

    /// `None` if the instance is too large, or the cut would lose more than `affordable`.
    pub(crate) fn new(scaled: &ScaledCosts<'_>, weights: &[f64], affordable: Value) -> Option<Self> {
        let (sites, customers) = (scaled.site_count(), scaled.customer_count());
        let highest = scaled.widest;
        let shift = (Value::BITS - highest.leading_zeros()).saturating_sub(VALUE_BITS);
        // Whole numbers lose nothing themselves, but the multipliers between them are still coarse.
        let is_exact = scaled.scale.whole_bits().is_some_and(|bits| bits >= shift);
        let loss = (if is_exact { customers.isqrt() / 4 + 1 } else { customers } as Value).checked_mul(1 << shift)?;
        if sites.max(customers) >= Self::MAX_SIDE || sites * customers > Self::MAX_PAIRS || loss > affordable {
            return None;
        }
        let lines = customers.div_ceil(LANES);
        check_memory(0, sites * lines * size_of::<Line>()).ok()?;
        let mut matrix = Self {
            shift,
            rows: vec![Line([u16::MAX; LANES]); sites * lines],
            ceilings: vec![Line([0; LANES]); lines],
            weights: vec![Floats([0.0; LANES / 2]); 2 * lines],
            customers,
            loss,
        };
        // A checker rounds in its own way, and must not find a value just below a multiple of the unit.
        let doubt = if scaled.scale.whole_bits().is_some() { 0 } else { 2 };
        for (customer, &weight) in weights.iter().enumerate() {
            let (listed, values) = scaled.list(customer);
            for (&site, &value) in listed.iter().zip(values) {
                let line = matrix.rows.get_mut(site as usize * lines + customer / LANES);
                line.unwrap_or(&mut matrix.ceilings[customer / LANES]).0[customer % LANES] =
                    ((value - doubt).max(0) >> shift) as u16;
            }
            matrix.weights[customer / (LANES / 2)].0[customer % (LANES / 2)] = weight as f32;
        }
        Some(matrix)
    }

    /// The scaled cost of a 1 here.
    pub(crate) fn unit(&self) -> Value {
        1 << self.shift
    }

    #[inline(always)]
    fn row(&self, site: Site) -> &[Line] {
        &self.rows[site as usize * self.ceilings.len()..][..self.ceilings.len()]
    }
}

pub(super) struct Dense {
    matrix: Arc<Matrix>,
    /// The multipliers rounded to whole numbers, and their sum.
    prices: Vec<Line>,
    total: Value,
    best_prices: Vec<Line>,
    covers: Vec<Line>,
    multipliers: Vec<Floats>,
    best: Vec<Floats>,
    limits: Vec<Floats>,
    direction: Vec<Floats>,
    lines_read: usize,
}

impl Dense {
    pub(super) fn new(matrix: Arc<Matrix>) -> Self {
        let (lines, floats) = (matrix.ceilings.clone(), vec![Floats([0.0; LANES / 2]); matrix.weights.len()]);
        Self {
            matrix,
            prices: lines.clone(),
            total: 0,
            best_prices: lines.clone(),
            covers: lines,
            multipliers: floats.clone(),
            best: floats.clone(),
            limits: floats.clone(),
            direction: floats,
            lines_read: 0,
        }
    }

    pub(super) fn loss(&self) -> Value {
        self.matrix.loss
    }

    /// Four rows at a time share each load of the prices, and the last additions.
    #[inline(always)]
    fn four_earnings<S: Simd>(&self, simd: S, [a, b, c, d]: [Site; 4]) -> [Value; 4] {
        let (matrix, lines) = (&*self.matrix, self.prices.len());
        let rows = [&matrix.row(a)[..lines], &matrix.row(b)[..lines], &matrix.row(c)[..lines], &matrix.row(d)[..lines]];
        let mut sums = [i32x8::splat(simd, 0); 4];
        for (line, prices) in self.prices.iter().enumerate() {
            let prices = u16x32::load_array_ref(simd, &prices.0);
            for (sum, row) in sums.iter_mut().zip(rows) {
                let (low, high) = prices.saturating_sub(u16x32::load_array_ref(simd, &row[line].0)).split();
                *sum += (low + high).cast_signed().pairwise_widening_add();
            }
        }
        let [a, b, c, d] = [fold(sums[0]), fold(sums[1]), fold(sums[2]), fold(sums[3])];
        let (ac, bd) = (a.zip_low(c) + a.zip_high(c), b.zip_low(d) + b.zip_high(d));
        (ac.zip_low(bd) + ac.zip_high(bd)).to_array().map(|sum| Value::from(sum) << matrix.shift)
    }
}

#[inline(always)]
fn fold<S: Simd>(sums: i32x8<S>) -> i32x4<S> {
    let (low, high) = sums.split();
    low + high
}

#[inline(always)]
fn floats<S: Simd>(simd: S, numbers: &Floats) -> f32x16<S> {
    f32x16::load_array_ref(simd, &numbers.0)
}

#[inline(always)]
fn half_as_floats<S: Simd>(simd: S, lines: &[Line], half: usize) -> f32x16<S> {
    let (low, high) = u16x16::from_slice(simd, &lines[half / 2].0[half % 2 * 16..][..16]).cast_signed().widen();
    low.combine(high).to_float()
}

/// Steps are taken in floating point, but the bound is summed in integers, from rounded multipliers and values that
/// were rounded down. Any multipliers give a bound, so a bad step can weaken it and never falsify it.
impl Dense {
    /// Takes up a node's multipliers, capped at each customer's value at the node's open sites.
    #[inline(always)]
    pub(super) fn enter<S: Simd>(&mut self, simd: S, node: &Node) {
        self.prices.copy_from_slice(&self.matrix.ceilings);
        for &site in &node.open {
            for (limit, line) in self.prices.iter_mut().zip(self.matrix.row(site)) {
                u16x32::load_array_ref(simd, &limit.0)
                    .min(u16x32::load_array_ref(simd, &line.0))
                    .store_array(&mut limit.0);
            }
        }
        for (half, limits) in self.limits.iter_mut().enumerate() {
            half_as_floats(simd, &self.prices, half).store_array(&mut limits.0);
        }
        let unit = 1.0 / self.matrix.unit() as f64;
        for (current, given) in self.multipliers.iter_mut().zip(node.multipliers.chunks(LANES / 2)) {
            current.0.iter_mut().zip(given).for_each(|(current, given)| *current = (given * unit) as f32);
        }
        self.direction.fill(Floats([0.0; LANES / 2]));
        self.lines_read += (node.open.len() + 60) * self.prices.len();
        self.step(simd, 0.0);
    }

    /// The sum of the multipliers.
    pub(super) fn total(&self) -> Value {
        self.total
    }

    /// What the customers would pay each of these sites above their values there.
    #[inline(always)]
    pub(super) fn earnings<S: Simd>(&mut self, simd: S, sites: &[Site], earnings: &mut [Value]) {
        let (groups, rest) = sites.as_chunks::<4>();
        let (group_earnings, rest_earnings) = earnings.as_chunks_mut::<4>();
        for (&group, earnings) in groups.iter().zip(group_earnings) {
            *earnings = self.four_earnings(simd, group);
        }
        if let Some(&last) = rest.last() {
            let group = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(last));
            rest_earnings.copy_from_slice(&self.four_earnings(simd, group)[..rest.len()]);
        }
        self.lines_read += sites.len() * (self.prices.len() + 2);
    }

    /// Blends the subgradient for the chosen sites into the direction, and returns the direction's squared length.
    #[inline(always)]
    pub(super) fn deflect<S: Simd>(&mut self, simd: S, chosen: &[Site], blend: f32) -> f64 {
        self.covers.fill(Line([0; LANES]));
        for &site in chosen {
            for ((covers, prices), line) in self.covers.iter_mut().zip(&self.prices).zip(self.matrix.row(site)) {
                let excess =
                    u16x32::load_array_ref(simd, &prices.0).saturating_sub(u16x32::load_array_ref(simd, &line.0));
                (u16x32::load_array_ref(simd, &covers.0) + excess.min(1)).store_array(&mut covers.0);
            }
        }
        let mut squares = f32x16::splat(simd, 0.0);
        for (half, direction) in self.direction.iter_mut().enumerate() {
            let slope = f32x16::splat(simd, 1.0) - half_as_floats(simd, &self.covers, half);
            let blended = floats(simd, direction) * (1.0 - blend) + slope * blend;
            let is_capped = floats(simd, &self.multipliers[half]).simd_ge(floats(simd, &self.limits[half]));
            let usable = is_capped.select(blended.min(0.0), blended);
            usable.store_array(&mut direction.0);
            squares += usable * usable * floats(simd, &self.matrix.weights[half]);
        }
        self.lines_read += (chosen.len() + 24) * self.prices.len();
        // Lane by lane, since the order of a vector's own sum may differ between processors.
        f64::from(squares.to_array().iter().sum::<f32>())
    }

    /// Moves the multipliers by `length` times the direction.
    #[inline(always)]
    pub(super) fn step<S: Simd>(&mut self, simd: S, length: f64) {
        let length = (length / self.matrix.unit() as f64).min(1e20) as f32;
        let mut total = i32x16::splat(simd, 0);
        for (half, multipliers) in self.multipliers.iter_mut().enumerate() {
            let change = floats(simd, &self.direction[half]) * floats(simd, &self.matrix.weights[half]) * length;
            let moved = (floats(simd, multipliers) + change).max(0.0).min(floats(simd, &self.limits[half]));
            moved.store_array(&mut multipliers.0);
            let prices: i32x16<S> = (moved + 0.5).to_int();
            total += prices;
            let (low, high) = prices.split();
            let prices: i16x16<S> = low.saturating_narrow(high);
            prices.cast_unsigned().store_slice(&mut self.prices[half / 2].0[half % 2 * 16..][..16]);
        }
        self.total = Value::from(total.reduce_sum()) << self.matrix.shift;
    }

    /// Remembers the multipliers as the best so far.
    #[inline(always)]
    pub(super) fn keep(&mut self) {
        self.best.copy_from_slice(&self.multipliers);
        self.best_prices.copy_from_slice(&self.prices);
    }

    /// Writes down the best multipliers, rounded as they were for their bound.
    pub(super) fn record(&self, steps: &mut Steps, duals: &RowDuals) {
        let prices: Vec<[u16; LANES]> = self.best_prices.iter().map(|line| line.0).collect();
        steps.coarse_multipliers(&prices.as_flattened()[..self.matrix.customers], self.matrix.shift, duals);
    }

    /// The best multipliers, in scaled units.
    #[inline(always)]
    pub(super) fn kept(&self) -> Arc<[f64]> {
        let unit = self.matrix.unit() as f64;
        let mut kept = vec![0.0; self.matrix.customers];
        for (kept, best) in kept.chunks_mut(LANES / 2).zip(&self.best) {
            kept.iter_mut().zip(best.0).for_each(|(kept, best)| *kept = f64::from(best) * unit);
        }
        kept.into()
    }

    /// The work done since the last call, as a rough count of nanoseconds.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.lines_read) as u64 * 2 / 3
    }
}
