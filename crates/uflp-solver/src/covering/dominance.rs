//! The presolve of a covering problem: takes out dominated customers and sites, until none is left.
//!
//! - A customer who must be covered, and reaches all the sites that another one does, is covered along with that one.
//! - A site is never better than one that costs no more and reaches all its customers, unless a linear row tells them
//!   apart.
//! - The only site of a customer who must be covered is required, and a required site's customers are done with.

use std::collections::BTreeMap;

use tsa_engine::Interrupt;
use uflp_core::{Model, SiteRule};

use super::parameters::dominance::MAX_PARTS;
use crate::disjoint_sets::DisjointSets;
use crate::scaled::{Site, indices};

pub(super) struct Sets<'a> {
    model: &'a Model,
    /// Each customer's sites in rising order, and its demand.
    rows: Vec<Vec<Site>>,
    demands: Vec<f64>,
    /// A site that has been taken out counts as excluded.
    rules: Vec<SiteRule>,
    /// The site that dominates each one that was taken out, or else the site itself.
    heirs: Vec<Site>,
}

impl<'a> Sets<'a> {
    pub(super) fn new(model: &'a Model, rows: Vec<Vec<Site>>, demands: Vec<f64>) -> Self {
        Self { model, rows, demands, rules: model.site_rules().to_vec(), heirs: (0..model.sites() as Site).collect() }
    }

    /// Without `drops_dominated`, it applies only the last of the rules above.
    pub(super) fn reduce(&mut self, drops_dominated: bool, interrupt: &Interrupt) {
        let (mut size, must_cover) = (usize::MAX, !self.model.allows_unserved());
        // Requiring a site could break a rule on sites, where the search should say that no plan exists.
        let (rules, may_require) = (self.model.opening_rules(), self.model.opening_rules().may_always_open());
        while std::mem::replace(&mut size, self.rows.iter().map(Vec::len).sum()) > size && interrupt.check().is_none() {
            for row in self.rows.iter().filter(|_| may_require) {
                let only = row.first().filter(|_| must_cover && row.len() == 1);
                let free_of_cost = row.iter().find(|&&site| self.model.fixed_costs()[site as usize] == 0.0);
                only.or(free_of_cost).into_iter().for_each(|&site| self.rules[site as usize] = SiteRule::Required);
            }
            let is_required = |&site: &Site| self.rules[site as usize] == SiteRule::Required;
            let is_done: Vec<bool> = self.rows.iter().map(|row| row.iter().any(is_required)).collect();
            self.drop_rows(&is_done);
            if drops_dominated && must_cover {
                self.drop_rows(&needless_rows(&self.rows, self.rules.len(), interrupt));
            }
            if drops_dominated && rules.are_sites_interchangeable() {
                self.drop_sites(interrupt);
            }
        }
    }

    /// The parts of what is left that share no site, from the smallest up. Empty if a rule on sites ties them together.
    pub(super) fn parts(&self) -> Vec<Self> {
        let (mut joined, is_unlimited) =
            (DisjointSets::new(self.rules.len()), self.model.opening_rules().may_always_open());
        self.rows.iter().for_each(|row| row.iter().for_each(|&site| joined.join(site as usize, row[0] as usize)));
        let mut rows_of: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, row) in self.rows.iter().enumerate().filter(|(_, row)| !row.is_empty() && is_unlimited) {
            rows_of.entry(joined.root(row[0] as usize)).or_default().push(index);
        }
        let part = |rows: Vec<usize>| {
            let mut rules = vec![SiteRule::Excluded; self.rules.len()];
            rows.iter().flat_map(|&row| &self.rows[row]).for_each(|&site| rules[site as usize] = SiteRule::Free);
            let demands = rows.iter().map(|&row| self.demands[row]).collect();
            Self {
                model: self.model,
                rows: rows.iter().map(|&row| self.rows[row].clone()).collect(),
                demands,
                rules,
                heirs: Vec::new(),
            }
        };
        let mut parts: Vec<Vec<usize>> = rows_of.into_values().collect();
        parts.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
        parts.into_iter().take(MAX_PARTS).rev().map(part).collect()
    }

    /// Opens the sites that are best for one of the [`parts`](Self::parts). The next [`reduce`](Self::reduce) takes the
    /// rest of it out.
    pub(super) fn require(&mut self, sites: impl Iterator<Item = Site>) {
        sites.for_each(|site| self.rules[site as usize] = SiteRule::Required);
    }

    fn drop_rows(&mut self, is_dropped: &[bool]) {
        let mut flags = [is_dropped.iter(), is_dropped.iter()];
        self.rows.retain(|_| flags[0].next() == Some(&false));
        self.demands.retain(|_| flags[1].next() == Some(&false));
    }

    fn drop_sites(&mut self, interrupt: &Interrupt) {
        let columns = transposed(&self.rows, self.rules.len());
        let (family, costs) = (Family::new(&columns, self.rows.len()), self.model.fixed_costs());
        for site in (0..columns.len()).take_while(|site| site % 256 < 255 || interrupt.check().is_none()) {
            let is_heir = |&&other: &&Site| {
                let other = other as usize;
                self.rules[other] == SiteRule::Free && costs[other] <= costs[site] && family.is_within(site, other)
            };
            let heir = family.candidates(site).iter().find(is_heir).copied();
            if self.rules[site] == SiteRule::Free && (heir.is_some() || columns[site].is_empty()) {
                (self.rules[site], self.heirs[site]) = (SiteRule::Excluded, heir.unwrap_or(site as Site));
            }
        }
        self.rows.iter_mut().for_each(|row| row.retain(|&site| self.rules[site as usize] != SiteRule::Excluded));
    }

    /// The remaining site that replaces this one.
    pub(super) fn heir(&self, mut site: Site) -> Site {
        while self.heirs[site as usize] != site {
            site = self.heirs[site as usize];
        }
        site
    }

    /// What is left as a model, and the original number of each of its sites.
    pub(super) fn model(&self) -> (Model, Vec<Site>) {
        const VALID: &str = "the numbers are those of a valid model";
        let mut sites: Vec<Site> =
            (0..self.rules.len() as Site).filter(|&site| self.rules[site as usize] != SiteRule::Excluded).collect();
        // A model needs a site and a customer, so they are added where they change nothing.
        sites.extend(sites.is_empty().then_some(0));
        let renumbered =
            |row: &Vec<Site>| row.iter().map(|site| sites.partition_point(|other| other < site)).collect::<Vec<_>>();
        let everywhere = self.rows.is_empty().then(|| (0..sites.len()).collect());
        let rows = self.rows.iter().map(renumbered).chain(everywhere).map(Vec::into_iter);
        let demands: Vec<f64> = self.demands.iter().copied().chain(self.rows.is_empty().then_some(0.0)).collect();
        let kept: Vec<usize> = indices(&sites).collect();
        let small = self.model.covering(&kept, rows, &demands);
        let small = small.and_then(|small| small.with_site_rules(kept.iter().map(|&site| self.rules[site]).collect()));
        (small.expect(VALID), sites)
    }
}

/// The sets that hold all of no other, each once, as far as there is the time to tell. Sets are in rising order.
pub(crate) fn minimal_sets(sets: Vec<Vec<Site>>, sites: usize, interrupt: &Interrupt) -> Vec<Vec<Site>> {
    let is_needless = needless_rows(&sets, sites, interrupt);
    sets.into_iter().zip(is_needless).filter(|(_, is_needless)| !is_needless).map(|(set, _)| set).collect()
}

/// Whether each row holds all the sites of another that is kept.
fn needless_rows(rows: &[Vec<Site>], sites: usize, interrupt: &Interrupt) -> Vec<bool> {
    let family = Family::new(rows, sites);
    let mut is_needless = vec![false; rows.len()];
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&row| rows[row].len());
    for (turn, row) in order.into_iter().enumerate() {
        if turn % 256 == 255 && interrupt.check().is_some() {
            break;
        }
        for other in if is_needless[row] { &[] } else { family.candidates(row) } {
            is_needless[*other as usize] = is_needless[*other as usize] || family.is_within(row, *other as usize);
        }
    }
    is_needless
}

/// For each of `members`, the sets that hold it, in rising order.
fn transposed(sets: &[Vec<u32>], members: usize) -> Vec<Vec<u32>> {
    let mut holders = vec![Vec::new(); members];
    sets.iter().zip(0..).for_each(|(set, index)| set.iter().for_each(|&member| holders[member as usize].push(index)));
    holders
}

/// Sets in rising order, arranged for finding those that hold all of one.
struct Family<'a> {
    sets: &'a [Vec<u32>],
    holders: Vec<Vec<u32>>,
    /// A bit for each member, of 128 that they share. A set has all the bits of those within it.
    signatures: Vec<u128>,
}

impl<'a> Family<'a> {
    fn new(sets: &'a [Vec<u32>], members: usize) -> Self {
        let signature = |set: &Vec<u32>| set.iter().fold(0, |bits, member| bits | 1 << (member % 128));
        Self { sets, holders: transposed(sets, members), signatures: sets.iter().map(signature).collect() }
    }

    /// The sets that hold the rarest member of one, among which are all that hold the whole of it.
    fn candidates(&self, set: usize) -> &[u32] {
        let holders = self.sets[set].iter().map(|&member| &self.holders[member as usize][..]);
        holders.min_by_key(|holders| holders.len()).unwrap_or_default()
    }

    /// Whether `other` is another set, which holds all of `set`.
    fn is_within(&self, set: usize, other: usize) -> bool {
        let mut rest = self.sets[other].iter();
        set != other
            && self.signatures[set] & !self.signatures[other] == 0
            && self.sets[set].len() <= self.sets[other].len()
            && self.sets[set].iter().all(|member| rest.find(|&found| found >= member) == Some(member))
    }
}
