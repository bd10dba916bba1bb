//! Which customers' rows are kept as constraints and which are dualised, and the regions that follow.
//!
//! A kept customer may use the sites whose value is below its reach, and otherwise pays the next value in its list. A
//! dualised, or priced, one pays its multiplier, and gives each site what that is above the site's value. Neither
//! overstates what it pays in any plan.

use std::collections::BTreeMap;

use tsa_engine::Interrupt;
use uflp_core::CountRange;

use super::counts::Rest;
use crate::bound::{Node, Pace, Proximal, is_fractional};
use crate::branch_and_bound::parameters::regions_partition::{EXTRA_REACH, MARGIN, MARGIN_SWEEPS, RIVALS};
use crate::disjoint_sets::DisjointSets;
use crate::scaled::{ScaledCosts, Site, Value};

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Closed,
    Free,
    Open,
}

/// The root's multipliers, in whole numbers, and how far each customer reaches.
pub(super) struct Prices<'a> {
    scaled: &'a ScaledCosts<'a>,
    pub(super) root: Node,
    statuses: Vec<Status>,
    multipliers: Vec<Value>,
    count_dual: Value,
    /// 0 for a customer who is priced.
    reaches: Vec<Value>,
}

/// What makes a region: its sites in rising order, and its customers with their reaches.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    pub(super) sites: Vec<Site>,
    customers: Vec<(u32, Value)>,
}

pub(super) struct Partition {
    pub(super) outlines: Vec<Outline>,
    pub(super) rest: Rest,
    /// Each site's fixed cost plus the count's dual, less what the priced customers give it.
    charges: Vec<Value>,
    /// The bound with every row priced.
    pub(super) priced_bound: Value,
    pub(super) work: u64,
}

impl<'a> Prices<'a> {
    /// Keeps the customers of the root's fractional sites. Returns the work too.
    pub(super) fn new(scaled: &'a ScaledCosts<'a>, root: &Node, interrupt: &Interrupt) -> (Self, u64) {
        let (mut method, mut node) = (Proximal::new(scaled), root.clone());
        let pace = Pace { sweeps: MARGIN_SWEEPS, ..Pace::SETTLED };
        let mut work = method.widen_margins(&mut node, 0.0, pace, interrupt);
        let relaxed = node.usage.clone();
        work += method.widen_margins(&mut node, MARGIN * method.site_worth(), pace, interrupt);

        let mut statuses = vec![Status::Closed; scaled.site_count() + 1];
        node.free.iter().for_each(|&site| statuses[site as usize] = Status::Free);
        node.open
            .iter()
            .chain([&(scaled.site_count() as Site)])
            .for_each(|&site| statuses[site as usize] = Status::Open);
        let is_unsettled = |(&before, &after): (&f32, &f32)| is_fractional(after) || (before - after).abs() > 0.02;
        let unsettled: Vec<bool> = relaxed.iter().zip(&*node.usage).map(is_unsettled).collect();
        let mut prices = Self {
            scaled,
            statuses,
            multipliers: node.multipliers.iter().map(|multiplier| multiplier.round() as Value).collect(),
            count_dual: node.row_duals.count() as Value,
            reaches: vec![0; scaled.customer_count()],
            root: node,
        };
        prices.keep_customers_of(&unsettled);
        (prices, work)
    }

    /// Whether a limit on the count binds. If not, leaving it out loses nothing.
    pub(super) fn is_counted(&self) -> bool {
        self.count_dual != 0
    }

    /// A customer's free sites with their values, and last the first site that is sure to be open.
    fn list(&self, customer: usize) -> impl Iterator<Item = (Site, Value)> + Clone {
        let (sites, values) = self.scaled.list(customer);
        let mut has_ended = false;
        let entries = sites.iter().copied().zip(values.iter().copied());
        let usable = entries.filter(|&(site, _)| self.statuses[site as usize] != Status::Closed);
        usable.take_while(move |&(site, _)| {
            !std::mem::replace(&mut has_ended, self.statuses[site as usize] == Status::Open)
        })
    }

    /// A customer's free sites below a value.
    fn below(&self, customer: usize, limit: Value) -> impl Iterator<Item = (Site, Value)> + Clone {
        self.list(customer)
            .take_while(move |&(site, value)| value < limit && self.statuses[site as usize] == Status::Free)
    }

    /// What a kept customer pays if no site within its reach is open.
    fn ceiling(&self, customer: usize) -> Value {
        let is_beyond = |&(site, value): &(Site, Value)| {
            value >= self.reaches[customer] || self.statuses[site as usize] == Status::Open
        };
        self.list(customer).find(is_beyond).map_or(0, |(_, value)| value)
    }

    fn is_kept(&self, customer: usize) -> bool {
        self.below(customer, self.reaches[customer]).next().is_some()
    }

    /// Lets a customer reach a little beyond its multiplier, though not past a site that the relaxation opens, and in
    /// any case to `least`.
    fn keep(&mut self, customer: usize, least: Value) {
        let multiplier = self.multipliers[customer];
        let wanted = multiplier + 1 + (multiplier as f64 * EXTRA_REACH) as Value;
        let is_opened = |&(site, value): &(Site, Value)| value > multiplier && self.root.usage[site as usize] > 0.99;
        let reach = self.below(customer, wanted).find(is_opened).map_or(wanted, |(_, value)| value);
        self.reaches[customer] = self.reaches[customer].max(reach).max(least);
    }

    fn keep_customers_of(&mut self, is_wanted: &[bool]) {
        for customer in 0..self.reaches.len() {
            if self.below(customer, self.multipliers[customer] + 1).any(|(site, _)| is_wanted[site as usize]) {
                self.keep(customer, 0);
            }
        }
    }

    pub(super) fn partition(&self) -> Partition {
        let (scaled, root) = (self.scaled, &self.root);
        let mut charges: Vec<Value> = scaled.fixed.iter().map(|cost| cost + self.count_dual).collect();
        let (mut reduced, mut joined) = (charges.clone(), DisjointSets::new(scaled.site_count()));
        let mut constant: Value = root.open.iter().map(|&site| scaled.fixed[site as usize]).sum();
        let (mut is_in_region, mut kept, mut work) = (vec![false; scaled.site_count()], Vec::new(), 0);
        for (customer, &multiplier) in self.multipliers.iter().enumerate() {
            let first = self.below(customer, self.reaches[customer]).next();
            for (site, value) in self.below(customer, multiplier) {
                reduced[site as usize] -= multiplier - value;
                charges[site as usize] -= if first.is_none() { multiplier - value } else { 0 };
                work += 20;
            }
            let Some((first, _)) = first else {
                constant += multiplier;
                continue;
            };
            for (site, _) in self.below(customer, self.reaches[customer]) {
                is_in_region[site as usize] = true;
                joined.join(site as usize, first as usize);
            }
            kept.push((customer, first));
        }

        let (mut outlines, mut rest) = (BTreeMap::<usize, Outline>::new(), Vec::new());
        let mut priced_bound: Value = kept.iter().map(|&(customer, _)| self.multipliers[customer]).sum();
        for site in (0..scaled.site_count()).filter(|&site| self.statuses[site] == Status::Free) {
            if is_in_region[site] {
                outlines.entry(joined.root(site)).or_default().sites.push(site as Site);
                priced_bound += reduced[site].min(0);
            } else {
                rest.push((charges[site], site as Site));
            }
        }
        for (customer, first) in kept {
            outlines
                .entry(joined.root(first as usize))
                .or_default()
                .customers
                .push((customer as u32, self.reaches[customer]));
        }
        rest.sort_unstable();
        let counts = if self.is_counted() { root.free_counts() } else { CountRange::up_to(root.free.len()) };
        let rest = Rest::new(rest, constant, counts, self.count_dual);
        Partition {
            outlines: outlines.into_values().collect(),
            priced_bound: priced_bound + rest.floor(),
            rest,
            charges,
            work,
        }
    }

    /// A region as a problem of its own, and its root, whose bound is the region's part of the priced bound.
    pub(super) fn problem(
        &self,
        partition: &Partition,
        outline: &Outline,
        tolerance: Value,
    ) -> (ScaledCosts<'static>, Node) {
        let mut reduced: Vec<Value> = outline.sites.iter().map(|&site| partition.charges[site as usize]).collect();
        let mut scaled = self.scaled.region(reduced.clone(), tolerance);
        let index = |site: Site| outline.sites.partition_point(|&other| other < site);
        let (mut multipliers, mut bound) = (Vec::new(), 0);
        for &(customer, reach) in &outline.customers {
            let (customer, multiplier) = (customer as usize, self.multipliers[customer as usize]);
            scaled.add_customer(
                self.below(customer, reach).map(|(site, value)| (index(site) as Site, value)),
                self.ceiling(customer),
            );
            self.below(customer, multiplier).for_each(|(site, value)| reduced[index(site)] -= multiplier - value);
            multipliers.push(multiplier as f64);
            bound += multiplier;
        }
        let usage = outline.sites.iter().map(|&site| self.root.usage[site as usize]).collect();
        let root = Node::root(&scaled, multipliers.into(), usage);
        (scaled, Node { bound: bound + reduced.iter().map(|&reduced| reduced.min(0)).sum::<Value>(), ..root })
    }

    /// Keeps the rows that a plan breaks, and those around the sites that break them. `rest_count` is how many of its
    /// sites are in no region. False if it breaks none.
    pub(super) fn grow(&mut self, partition: &Partition, open: &[Site], rest_count: usize, gap: Value) -> bool {
        let is_open = self.scaled.open_flags(open);
        let (mut is_suspect, mut has_grown) = (vec![false; is_open.len()], false);
        for customer in 0..self.reaches.len() {
            let multiplier = self.multipliers[customer];
            let (paid, next) = {
                let mut values =
                    self.list(customer).filter(|&(site, _)| is_open[site as usize]).map(|(_, value)| value);
                (values.next().unwrap_or(0), values.next().unwrap_or(Value::MAX))
            };
            let is_broken = if self.is_kept(customer) {
                paid > self.ceiling(customer)
            } else {
                paid > multiplier || next < multiplier
            };
            if is_broken {
                self.keep(customer, paid);
                for (site, _) in self.below(customer, multiplier + 1) {
                    is_suspect[site as usize] |= is_open[site as usize] != (self.root.usage[site as usize] > 0.5);
                }
                has_grown = true;
            }
        }
        let Rest { sites, paying, .. } = &partition.rest;
        let rivals = match rest_count.cmp(paying) {
            std::cmp::Ordering::Less => &sites[paying.saturating_sub(RIVALS)..*paying],
            std::cmp::Ordering::Equal => &[],
            std::cmp::Ordering::Greater => &sites[*paying..sites.len().min(paying + RIVALS)],
        };
        rivals
            .iter()
            .filter(|(reduced, _)| reduced.abs() < gap)
            .for_each(|&(_, site)| is_suspect[site as usize] = true);
        if has_grown {
            self.keep_customers_of(&is_suspect);
        }
        has_grown
    }
}
