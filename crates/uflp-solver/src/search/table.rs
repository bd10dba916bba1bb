//! The deltas of all add, drop and swap moves at once, kept current as the plan changes.
//!
//! These are the gain, loss and extra tables of Resende and Werneck (2007). They hold for the scaled costs what
//! [`uflp_core::State::delta`] computes one move at a time. Being exact, they depend on the plan and not on the way to
//! it, so any thread's table gives the same search.

use fearless_simd::{prelude::*, u16x32};

use super::costs::{Amount, Costs};
use super::index::{BLOCK, Columns, Index, RankTable, UNLISTED};
use crate::scaled::{Rank, ScaledCosts, Site, Value};

pub(super) struct MoveTable<'a, A> {
    pub(super) scaled: &'a ScaledCosts<'a>,
    costs: Costs<'a, A>,
    index: &'a Index,
    /// The open sites in rising order.
    open: Vec<Site>,
    /// One entry a site, and one that is always true for the end of a list.
    is_open: Vec<bool>,
    value: A,
    /// The rank of each customer's cheapest and second cheapest open site, or of its list's end.
    first: Vec<Rank>,
    second: Vec<Rank>,
    /// What opening each closed site would save.
    gain: Vec<A>,
    /// What closing each open site would cost.
    loss: Vec<A>,
    /// For an open site and each closed one, what swapping saves beyond `gain - loss`. Row 0 stays zero, for the
    /// sites that have had no customer.
    extra: Vec<A>,
    row_of: Vec<usize>,
    spare_rows: Vec<usize>,
    /// With a sparse index, `extra` has only row 0. An open site lists instead the few sites whose extra is not zero,
    /// afresh whenever that is needed after one of its customers has changed.
    near_extras: Vec<Vec<(Site, A)>>,
    is_stale: Vec<bool>,
    /// A rough count of nanoseconds that depends on nothing but the search.
    pub(super) work: u64,
}

impl<'a, A: Amount> MoveTable<'a, A> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, costs: Costs<'a, A>, index: &'a Index) -> Self {
        let (sites, padded) = (scaled.site_count(), scaled.customer_count().next_multiple_of(BLOCK));
        Self {
            scaled,
            costs,
            index,
            open: Vec::new(),
            is_open: vec![false; sites + 1],
            value: A::ZERO,
            first: vec![0; padded],
            second: vec![0; padded],
            gain: Vec::new(),
            loss: Vec::new(),
            extra: Vec::new(),
            row_of: vec![0; sites],
            spare_rows: Vec::new(),
            near_extras: vec![Vec::new(); if matches!(index, Index::Sparse(_)) { sites } else { 0 }],
            is_stale: vec![true; sites],
            work: 0,
        }
    }

    pub(super) fn open_sites(&self) -> &[Site] {
        &self.open
    }

    pub(super) fn value(&self) -> Value {
        self.value.into() << self.costs.shift
    }

    pub(super) fn gains(&self) -> &[A] {
        &self.gain
    }

    pub(super) fn loss(&self, site: Site) -> A {
        self.loss[site as usize]
    }

    pub(super) fn is_sparse(&self) -> bool {
        matches!(self.index, Index::Sparse(_))
    }

    /// With a dense index, an open site's extra for every site.
    #[inline(always)]
    pub(super) fn extras(&self, site: Site) -> &[A] {
        &self.extra[self.row_of[site as usize]..][..self.gain.len()]
    }

    /// With a sparse index, the closed sites whose extra with an open one is not zero, each with its gain and extra
    /// together.
    #[inline(always)]
    pub(super) fn near_offers(&mut self, site: Site) -> impl Iterator<Item = (Site, A)> {
        if let (Index::Sparse(columns), true) = (self.index, std::mem::take(&mut self.is_stale[site as usize])) {
            self.list_extras(columns, site);
        }
        self.work += 10 + self.near_extras[site as usize].len() as u64;
        self.near_extras[site as usize].iter().map(|&(other, extra)| (other, self.gain[other as usize] + extra))
    }

    fn list_extras(&mut self, columns: &Columns, site: Site) {
        let (mut list, (customers, ranks)) = (std::mem::take(&mut self.near_extras[site as usize]), columns.of(site));
        list.clear();
        for customer in customers
            .iter()
            .zip(ranks)
            .filter(|&(&customer, &rank)| self.first[customer as usize] == rank)
            .map(|(&it, _)| it as usize)
        {
            let (sites, values) = self.entries(customer, usize::from(self.second[customer]));
            let (nearest, next) = (values[usize::from(self.first[customer])], values[values.len() - 1]);
            for (&other, &value) in sites.iter().zip(values).take_while(|&(_, &value)| value < next && nearest < next) {
                let extra = &mut self.extra[other as usize];
                list.extend((*extra == A::ZERO).then_some((other, A::ZERO)));
                *extra += next - value.max(nearest);
            }
            self.work += 20 + 2 * sites.len() as u64;
        }
        list.iter_mut()
            .for_each(|(other, extra)| *extra = std::mem::replace(&mut self.extra[*other as usize], A::ZERO));
        list.retain(|&(other, _)| other != site);
        self.work += (customers.len() + 4 * list.len()) as u64;
        self.near_extras[site as usize] = list;
    }

    /// The closed site whose opening the customer's ceiling pays for, if the customer is at its ceiling.
    pub(super) fn missing_fallback(&self, customer: usize) -> Option<Site> {
        let is_at_ceiling = usize::from(self.first[customer]) + 1 == self.scaled.list(customer).0.len();
        self.scaled.fallbacks[customer].filter(|&site| is_at_ceiling && !self.is_open[site as usize])
    }

    /// Starts afresh from the given sites, which are in rising order.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&mut self, simd: S, open: &[Site]) {
        let (scaled, fixed) = (self.scaled, self.costs.fixed);
        open.clone_into(&mut self.open);
        self.is_open.fill(false);
        self.is_open[fixed.len()] = true;
        self.value = A::ZERO;
        for &site in open {
            self.is_open[site as usize] = true;
            self.value += fixed[site as usize];
        }
        self.gain.clear();
        self.gain.extend(fixed.iter().map(|&cost| -cost));
        self.loss.clone_from(&self.gain);
        self.extra.clear();
        self.extra.resize(fixed.len(), A::ZERO);
        self.row_of.fill(0);
        self.spare_rows.clear();
        self.is_stale.fill(true);
        let Index::Dense(table) = self.index else {
            for customer in 0..scaled.customer_count() {
                let sites = scaled.list(customer).0;
                let mut open = (0..).zip(sites).filter(|&(_, &site)| self.is_open[site as usize]).map(|(rank, _)| rank);
                let end = (sites.len() - 1) as Rank;
                (self.first[customer], self.second[customer]) =
                    (open.next().unwrap_or(end), open.next().unwrap_or(end));
                self.account::<true>(customer);
            }
            return;
        };
        self.work += (open.len() * (fixed.len() + self.first.len()) / 16) as u64;
        for (block, start) in (0..self.first.len()).step_by(BLOCK).enumerate() {
            for half in [0, BLOCK / 2] {
                let mut first = u16x32::splat(simd, Rank::MAX);
                let mut second = first;
                for &site in open {
                    let ranks = u16x32::from_slice(simd, &table.of(block, site)[half..][..BLOCK / 2]);
                    second = second.min(first.max(ranks));
                    first = first.min(ranks);
                }
                for (lane, customer) in (start + half..scaled.customer_count()).take(BLOCK / 2).enumerate() {
                    let end = (scaled.list(customer).0.len() - 1) as Rank;
                    (self.first[customer], self.second[customer]) = (first[lane].min(end), second[lane].min(end));
                    self.account::<true>(customer);
                }
            }
        }
    }

    /// Opens one site, closes one, or both. Only the customers whose two cheapest sites change are visited.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&mut self, simd: S, open: Option<Site>, close: Option<Site>) {
        if let Some(site) = open {
            self.is_open[site as usize] = true;
            self.value += self.costs.fixed[site as usize];
            self.open.insert(self.open.partition_point(|&other| other < site), site);
        }
        if let Some(site) = close {
            self.is_open[site as usize] = false;
            self.value -= self.costs.fixed[site as usize];
            self.open.retain(|&other| other != site);
        }
        match self.index {
            Index::Dense(table) => self.reassign_by_blocks(simd, table, open, close),
            Index::Sparse(columns) => self.reassign_by_columns(columns, open, close),
        }
    }

    fn reassign_by_columns(&mut self, columns: &Columns, open: Option<Site>, close: Option<Site>) {
        for (site, is_opened) in [(open, true), (close, false)] {
            let Some(site) = site else { continue };
            let (customers, ranks) = columns.of(site);
            self.is_stale[site as usize] = true;
            self.work += 2 * customers.len() as u64;
            for (&customer, &rank) in customers.iter().zip(ranks) {
                let (first, second) = (self.first[customer as usize], self.second[customer as usize]);
                // A customer of both sites is done with once the opened one has been seen to.
                if is_opened && rank < second || !is_opened && (rank == first || rank == second) {
                    self.reassign(customer as usize, if is_opened { rank } else { UNLISTED });
                }
            }
        }
    }

    #[inline(always)]
    fn reassign_by_blocks<S: Simd>(&mut self, simd: S, table: &RankTable, open: Option<Site>, close: Option<Site>) {
        self.work += (self.first.len() / 8) as u64;
        for block in 0..self.first.len() / BLOCK {
            let mut affected = 0;
            for site in [open, close].into_iter().flatten() {
                for half in [0, BLOCK / 2] {
                    let ranks = u16x32::from_slice(simd, &table.of(block, site)[half..][..BLOCK / 2]);
                    let second = u16x32::from_slice(simd, &self.second[block * BLOCK + half..][..BLOCK / 2]);
                    affected |= ranks.simd_le(second).to_bitmask() << half;
                }
            }
            while affected != 0 {
                let lane = affected.trailing_zeros() as usize;
                affected &= affected - 1;
                self.reassign(block * BLOCK + lane, open.map_or(UNLISTED, |site| table.of(block, site)[lane]));
            }
        }
        // Its last customer has left, so the row is all zeros again.
        if let Some(row @ 1..) = close.map(|site| std::mem::take(&mut self.row_of[site as usize])) {
            self.spare_rows.push(row);
        }
    }

    fn reassign(&mut self, customer: usize, opened: Rank) {
        let sites = self.scaled.list(customer).0;
        let (was_first, was_second) = (self.first[customer], self.second[customer]);
        let is_open = |rank: Rank| self.is_open[sites[usize::from(rank)] as usize];
        let end = (sites.len() - 1) as Rank;
        let next_open = |after: Rank| (after + 1..end).find(|&rank| is_open(rank)).unwrap_or(end);
        // Up to the old second, only the old two and the opened site can be open.
        let (first, second) = match (is_open(was_first), is_open(was_second)) {
            (true, true) => (was_first.min(opened), was_first.max(opened).min(was_second)),
            (keeps_first, _) => {
                let kept = if keeps_first { was_first } else { was_second };
                if opened < was_second { (kept.min(opened), kept.max(opened)) } else { (kept, next_open(was_second)) }
            }
        };
        if first == was_first {
            self.move_second(customer, second);
        } else {
            self.account::<false>(customer);
            (self.first[customer], self.second[customer]) = (first, second);
            self.account::<true>(customer);
        }
    }

    /// Adds a customer's share to the tables, or takes it out.
    fn account<const ADD: bool>(&mut self, customer: usize) {
        let signed = |amount: A| if ADD { amount } else { -amount };
        let (first, second) = (usize::from(self.first[customer]), usize::from(self.second[customer]));
        let (sites, values) = self.entries(customer, second);
        let (nearest, next) = (values[first], values[second]);
        self.value += signed(nearest);
        self.work += 20 + (first + second) as u64;
        if first < second {
            self.loss[sites[first] as usize] += signed(next - nearest);
            self.is_stale[sites[first] as usize] = true;
        }
        if first == second || self.is_sparse() {
            for (&site, &value) in sites[..first].iter().zip(values) {
                self.gain[site as usize] += signed(nearest - value);
            }
            return;
        }
        let row = self.row_for(sites[first]);
        let gain = &mut self.gain[..];
        let extra = &mut self.extra[row..][..gain.len()];
        for (&site, &value) in sites[..first].iter().zip(values) {
            gain[site as usize] += signed(nearest - value);
            extra[site as usize] += signed(next - nearest);
        }
        for (&site, &value) in sites[first..second].iter().zip(&values[first..]) {
            extra[site as usize] += signed(next - value);
        }
    }

    /// The cheaper update for a customer who keeps the same cheapest site.
    fn move_second(&mut self, customer: usize, second: Rank) {
        let (old, new) = (usize::from(std::mem::replace(&mut self.second[customer], second)), usize::from(second));
        let (near, far) = (old.min(new), old.max(new));
        let (sites, values) = self.entries(customer, far);
        let (serving, rise) = (sites[usize::from(self.first[customer])], values[new] - values[old]);
        self.loss[serving as usize] += rise;
        self.work += 20 + far as u64;
        if self.is_sparse() {
            self.is_stale[serving as usize] = true;
            return;
        }
        let row = self.row_for(serving);
        let extra = &mut self.extra[row..][..self.gain.len()];
        for &site in &sites[..near] {
            extra[site as usize] += rise;
        }
        for (&site, &value) in sites[near..far].iter().zip(&values[near..]) {
            extra[site as usize] += if new > old { values[far] - value } else { value - values[far] };
        }
    }

    #[inline(always)]
    fn entries(&self, customer: usize, last: usize) -> (&'a [Site], &'a [A]) {
        let start = self.scaled.starts[customer];
        (&self.scaled.sites[start..=start + last], &self.costs.values[start..=start + last])
    }

    #[inline(always)]
    fn row_for(&mut self, site: Site) -> usize {
        let row = &mut self.row_of[site as usize];
        if *row == 0 {
            *row = self.spare_rows.pop().unwrap_or_else(|| {
                self.extra.resize(self.extra.len() + self.gain.len(), A::ZERO);
                self.extra.len() - self.gain.len()
            });
        }
        *row
    }
}
