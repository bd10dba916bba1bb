//! Row weighting: local search for set covering, with a weight on each customer.
//!
//! It improves every seed of a pure covering problem, in place of the tabu walk. The plan is kept just cheaper than the
//! best cover so far, and so leaves some customers out. Each step closes the site that matters least and opens one for
//! a customer who is left out. Those who stay out gain weight, until covering them matters more than anything else.

use tsa_engine::{Interrupt, Random};

use super::Seed;
use super::index::Columns;
use super::parameters::weighting::{CLOCK_STEPS, CUSTOMERS_PER_STEP, STEPS};
use crate::scaled::{ScaledCosts, Site, Source, Value};

pub(super) struct Weighting<'a> {
    scaled: &'a ScaledCosts<'a>,
    columns: &'a Columns,
    /// The open sites that may close, and what they cost together.
    open: Vec<Site>,
    cost: Value,
    sites: Vec<SiteState>,
    rows: Vec<Row>,
    left_out: Vec<u32>,
    step: u64,
    work: u64,
}

#[derive(Clone, Copy)]
struct SiteState {
    /// The weight that opening it would cover, or that closing it would uncover.
    stake: i64,
    /// The inverse of its cost.
    thrift: f64,
    changed_at: u64,
    /// A site that has closed may open again only once something near it has changed.
    may_open: bool,
}

#[derive(Clone, Copy)]
struct Row {
    weight: i64,
    /// How many open sites cover it, and their numbers joined by exclusive or, which is the one site if there is one.
    covers: u32,
    coverers: Site,
    /// Its position among those left out.
    position: u32,
}

/// Whether every customer must be covered, by any of its sites for nothing, and nothing else restricts the plan.
pub(super) fn is_covering(scaled: &ScaledCosts<'_>) -> bool {
    matches!(scaled.source, Source::Model(model) if model.unserved_cost().is_none())
        && scaled.cut_customers.is_empty()
        && scaled.rules.counts().fewest <= 1
        && scaled.rules.may_always_open()
        && scaled.free.iter().all(|&site| scaled.fixed[site as usize] > 0)
        && (0..scaled.customer_count()).all(|customer| scaled.is_flat(customer) && must_be_covered(scaled, customer))
}

/// A list may also end because the sites beyond it serve the customer too, for a little more.
fn must_be_covered(scaled: &ScaledCosts<'_>, customer: usize) -> bool {
    let (sites, ceiling) = (scaled.list(customer).0, scaled.ceiling(customer));
    sites.len() == 1 || sites[..sites.len() - 1].iter().any(|&site| scaled.fixed[site as usize] <= ceiling)
}

impl<'a> Weighting<'a> {
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, columns: &'a Columns) -> Self {
        Self {
            scaled,
            columns,
            open: Vec::new(),
            cost: 0,
            sites: Vec::new(),
            rows: Vec::new(),
            left_out: Vec::new(),
            step: 0,
            work: 0,
        }
    }

    pub(super) fn improve(&mut self, seed: &mut Seed, interrupt: &Interrupt) {
        let mut random = Random::new(seed.walk_seed);
        seed.root = None;
        self.load(&seed.open);
        while let Some(&row) = self.left_out.last() {
            self.cover(row);
        }
        let patience = u64::from(seed.patience)
            * (self.rows.len() / CUSTOMERS_PER_STEP).clamp(*STEPS.start(), *STEPS.end()) as u64;
        let (mut best, mut end, mut newest) = ((Value::MAX, Vec::new()), patience, None);
        loop {
            while self.left_out.is_empty() && !self.open.is_empty() {
                if self.cost < best.0 {
                    (best, end) = ((self.cost, self.open.clone()), self.step + patience);
                }
                self.close_least(None);
            }
            if self.left_out.is_empty() {
                best.1.clear();
            }
            if self.left_out.is_empty()
                || self.step >= end
                || self.step.is_multiple_of(CLOCK_STEPS) && interrupt.check().is_some()
            {
                break;
            }
            self.step += 1;
            self.close_least(newest);
            while !self.left_out.is_empty() && self.cost < best.0 {
                newest = Some(self.cover(self.left_out[random.below(self.left_out.len())]));
                if self.cost + self.scaled.fixed[newest.unwrap_or(0) as usize] >= best.0 {
                    break;
                }
            }
            while self.cost >= best.0 {
                self.close_least(newest);
            }
            self.raise_weights();
        }
        best.1.extend(&self.scaled.required);
        if best.1.is_empty() {
            best.1.extend(self.scaled.free.iter().min_by_key(|&&site| self.scaled.fixed[site as usize]));
        }
        best.1.sort_unstable();
        (seed.value, seed.open, seed.work) = (self.scaled.value_of(&best.1), best.1, self.work);
    }

    fn sites_of(&self, row: u32) -> &'a [Site] {
        let sites = self.scaled.list(row as usize).0;
        &sites[..sites.len() - 1]
    }

    fn load(&mut self, open: &[Site]) {
        let scaled = self.scaled;
        (self.cost, self.step, self.work) = (0, 0, (4 * scaled.values.len()) as u64);
        self.open.clear();
        self.sites.clear();
        self.sites.extend((0..).zip(&scaled.fixed).map(|(site, &cost)| SiteState {
            stake: self.columns.of(site).0.len() as i64,
            thrift: 1.0 / cost.max(1) as f64,
            changed_at: 0,
            may_open: true,
        }));
        self.left_out.clear();
        self.rows.clear();
        for row in 0..scaled.customer_count() as u32 {
            self.rows.push(Row { weight: 1, covers: 0, coverers: 0, position: self.left_out.len() as u32 });
            // A customer whose list is empty is served whatever opens.
            self.left_out.extend((!self.sites_of(row).is_empty()).then_some(row));
        }
        open.iter().filter(|&&site| scaled.rules.is_free(site as usize)).for_each(|&site| self.open_site(site));
    }

    /// Opens the site that does most for its cost among those of a customer, the longest closed among equals.
    fn cover(&mut self, row: u32) -> Site {
        let merit = |&site: &Site| {
            let state = &self.sites[site as usize];
            (state.may_open, state.stake as f64 * state.thrift, u64::MAX - state.changed_at)
        };
        let sites = self.sites_of(row).iter().copied();
        let site = sites
            .reduce(|best, site| if merit(&site) > merit(&best) { site } else { best })
            .expect("the row is listed");
        self.work += 4 * self.sites_of(row).len() as u64;
        self.open_site(site);
        site
    }

    fn open_site(&mut self, site: Site) {
        let mut stake = 0;
        for &number in self.columns.of(site).0 {
            let row = &mut self.rows[number as usize];
            let Row { weight, covers, coverers, position } = *row;
            (row.covers, row.coverers) = (covers + 1, coverers ^ site);
            if covers == 1 {
                self.sites[coverers as usize].stake -= weight;
            } else if covers == 0 {
                stake += weight;
                self.left_out.swap_remove(position as usize);
                self.left_out
                    .get(position as usize)
                    .into_iter()
                    .for_each(|&moved| self.rows[moved as usize].position = position);
                self.shift_stakes(number, -weight);
            }
        }
        self.open.push(site);
        self.cost += self.scaled.fixed[site as usize];
        self.settle(site, stake);
    }

    /// Closes the site that matters least for its cost, the longest open among equals, and `spared` only if it must.
    fn close_least(&mut self, spared: Option<Site>) {
        let merit = |position: usize| {
            let state = &self.sites[self.open[position] as usize];
            (Some(self.open[position]) == spared, state.stake as f64 * state.thrift, state.changed_at)
        };
        let merits = (0..self.open.len()).map(|position| (merit(position), position));
        let Some((_, position)) = merits.reduce(|least, next| if next.0 < least.0 { next } else { least }) else {
            return;
        };
        self.work += 3 * self.open.len() as u64;
        let (site, mut stake) = (self.open.swap_remove(position), 0);
        for &number in self.columns.of(site).0 {
            let row = &mut self.rows[number as usize];
            (row.covers, row.coverers) = (row.covers - 1, row.coverers ^ site);
            let Row { weight, covers, coverers, .. } = *row;
            if covers == 1 {
                self.sites[coverers as usize].stake += weight;
            } else if covers == 0 {
                (row.position, stake) = (self.left_out.len() as u32, stake + weight);
                self.left_out.push(number);
                self.shift_stakes(number, weight);
            }
        }
        self.cost -= self.scaled.fixed[site as usize];
        self.settle(site, stake);
    }

    /// Tells the sites of a customer that it has been covered or left out.
    fn shift_stakes(&mut self, row: u32, change: i64) {
        for &site in self.sites_of(row) {
            let state = &mut self.sites[site as usize];
            (state.stake, state.may_open) = (state.stake + change, true);
        }
        self.work += 10 + self.sites_of(row).len() as u64;
    }

    fn settle(&mut self, site: Site, stake: i64) {
        let state = &mut self.sites[site as usize];
        (state.stake, state.changed_at, state.may_open) = (stake, self.step, false);
        self.work += 30 + 4 * self.columns.of(site).0.len() as u64;
    }

    fn raise_weights(&mut self) {
        for index in 0..self.left_out.len() {
            let row = self.left_out[index];
            self.rows[row as usize].weight += 1;
            self.sites_of(row).iter().for_each(|&site| self.sites[site as usize].stake += 1);
            self.work += 5 + self.sites_of(row).len() as u64;
        }
    }
}
