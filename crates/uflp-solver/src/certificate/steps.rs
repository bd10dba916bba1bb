//! The bytes of a certificate.

use std::sync::Arc;

use uflp_core::{Model, SiteRule, Solution};

use crate::bound::RowDuals;
use crate::first_plan;
use crate::scaled::{Scale, Site, Value};

const LEAF: u8 = 0;
const BRANCHING: u8 = 1;
const FIXING: u8 = 2;
const MULTIPLIERS: u8 = 3;
const COARSE_MULTIPLIERS: u8 = 4;
const RAY: u8 = 5;

/// The checker's unit is so many bits finer than the solver's, so that its own rounding loses next to nothing.
const FINER_BITS: i32 = 8;
/// No customer's cheapest cost and no subsidy has more bits in that unit, which leaves room in the checker's sums.
const MOST_BITS: i32 = 76;

/// How the solver's numbers are written.
pub(crate) struct Encoding {
    pub(crate) header: Vec<u8>,
    /// A value of 1 is 2 to this power in the certificate.
    shift: i32,
    /// The cost of a value of 1.
    unit: f64,
    /// For each row, the power of two that the certificate divides it by.
    row_scales: Vec<f64>,
}

impl Encoding {
    /// Without a `scale` no step but a leaf may be written.
    pub(crate) fn new(model: &Model, scale: Option<&Scale>) -> Self {
        let subsidies = model.allowed_sites().open_sites().map(|site| model.fixed_costs()[site].min(0.0)).sum::<f64>();
        let largest = first_plan::cheapest_costs(model).fold(-subsidies, |largest, cost| largest.max(cost.abs()));
        let bits = |cost: f64| cost.log2().ceil().max(-1000.0) as i32;
        let (unit, rows) = (scale.map_or(1.0, Scale::unit), model.opening_rules().rows());
        let wanted =
            if scale.is_some() { FINER_BITS - bits(unit) } else { MOST_BITS - bits(dearest_unavoidable_site(model)) };
        let exponent = wanted.min(MOST_BITS - bits(largest)).min(1000);
        let mut header = b"TSA-CERT".to_vec();
        let signed = if exponent < 0 { -2 * exponent - 1 } else { 2 * exponent };
        [1, model.sites(), model.customers(), rows.len(), signed as usize]
            .into_iter()
            .for_each(|it| put(&mut header, it));
        let scale_of =
            |terms: &[(usize, i64)]| (1_u64 << terms.iter().map(|it| it.1.abs()).fold(1, i64::max).ilog2()) as f64;
        Self {
            header,
            shift: exponent + bits(unit),
            unit,
            row_scales: rows.iter().map(|row| scale_of(row.terms())).collect(),
        }
    }
}

/// The largest fixed cost that the statuses and the count alone make every plan pay. Dearer sites play no part in a bound without a tree.
fn dearest_unavoidable_site(model: &Model) -> f64 {
    let costs_of = |status: SiteRule| {
        model.fixed_costs().iter().zip(model.site_rules()).filter(move |it| *it.1 == status).map(|it| *it.0)
    };
    let mut free: Vec<f64> = costs_of(SiteRule::Free).collect();
    free.sort_by(f64::total_cmp);
    free.truncate(model.min_open().saturating_sub(costs_of(SiteRule::Required).count()));
    costs_of(SiteRule::Required).chain(free).fold(0.0, f64::max)
}

fn put(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// A stretch of a tree, depth first.
pub(crate) struct Steps {
    pub(crate) bytes: Vec<u8>,
    encoding: Arc<Encoding>,
}

impl Steps {
    pub(crate) const LEAF: &[u8] = &[LEAF];

    pub(crate) fn new(encoding: Arc<Encoding>) -> Self {
        Self { bytes: Vec::new(), encoding }
    }

    pub(crate) fn leaf(&mut self) {
        self.bytes.push(LEAF);
    }

    /// Multipliers whose bound holds with the values rounded down to their unit, which is 2 to the power `shift`.
    pub(crate) fn coarse_multipliers(&mut self, prices: &[u16], shift: u32, duals: &RowDuals) {
        let Ok(own_shift) = u8::try_from(shift as i32 + self.encoding.shift) else {
            return self.multipliers(&Vec::from_iter(prices.iter().map(|&it| Value::from(it) << shift)), duals);
        };
        self.bytes.extend([COARSE_MULTIPLIERS, own_shift]);
        self.bytes.extend(prices.iter().flat_map(|price| price.to_le_bytes()));
        self.duals(duals.of_rows(), self.encoding.unit);
    }

    pub(crate) fn multipliers(&mut self, values: &[Value], duals: &RowDuals) {
        let (all_bits, shift) = (values.iter().fold(0, |all, &value| all | value.max(0)), self.encoding.shift);
        // Low bits that all lack are left out, and so are those below the certificate's unit.
        let dropped = (all_bits.trailing_zeros() as i32 % 64).max(-shift).min(63);
        let width = (Value::BITS - (all_bits >> dropped).leading_zeros()).div_ceil(8) as usize;
        self.bytes.extend([MULTIPLIERS, (shift + dropped).max(0) as u8, width as u8]);
        for &value in values {
            self.bytes.extend((value.max(0) >> dropped).to_le_bytes());
            self.bytes.truncate(self.bytes.len() - 8 + width);
        }
        self.duals(duals.of_rows(), self.encoding.unit);
    }

    /// Duals of the rows that show the node to have no plan.
    pub(crate) fn ray(&mut self, ray: &[f64]) {
        self.bytes.push(RAY);
        self.duals(ray, f64::from(1 << FINER_BITS));
    }

    fn duals(&mut self, duals: &[f64], unit: f64) {
        for (dual, scale) in duals.iter().zip(&self.encoding.row_scales) {
            self.bytes.extend((dual * scale * unit).to_le_bytes());
        }
    }

    pub(crate) fn fixing(&mut self, site: Site, opens: bool) {
        self.bytes.push(FIXING);
        put(&mut self.bytes, 2 * site as usize + usize::from(opens));
    }

    /// The open side comes next.
    pub(crate) fn branching(&mut self, site: Site) {
        self.bytes.push(BRANCHING);
        put(&mut self.bytes, site as usize);
    }
}

/// The checksum of a certificate's bytes so far, and what follows its tree.
#[derive(Default)]
pub(crate) struct Ending(crc32fast::Hasher);

impl Ending {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    pub(crate) fn bytes(mut self, plan: &Solution) -> Vec<u8> {
        let mut bytes = Vec::new();
        [plan.open_count()].into_iter().chain(plan.open_sites()).for_each(|number| put(&mut bytes, number));
        self.0.update(&bytes);
        bytes.extend(self.0.finalize().to_le_bytes());
        bytes
    }
}
