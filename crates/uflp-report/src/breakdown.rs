//! A plan, customer by customer and site by site. Every output is a view of this.

use uflp_core::Plan;
use uflp_solver::Outcome;
use uflp_tables::Coordinates;

use crate::parts::{Part, covered_percent, parts_of};
use crate::problem::{Label, Problem};
use crate::today::Today;
use crate::words::{Decimals, tidy};

pub(crate) struct Breakdown<'a> {
    pub problem: &'a Problem,
    pub outcome: &'a Outcome,
    pub today: Option<&'a Today>,
    pub sites: Vec<Site<'a>>,
    /// Customer after customer, each with its largest part first.
    pub parts: Vec<Part<'a>>,
}

pub(crate) struct Site<'a> {
    pub label: &'a Label,
    pub is_open: bool,
    pub fixed_cost: f64,
    pub customers: usize,
    pub demand: f64,
    /// `None` unless one is applied.
    pub capacity: Option<f64>,
    pub service_cost: f64,
    pub farthest: Option<f64>,
}

impl<'a> Breakdown<'a> {
    pub(crate) fn new(problem: &'a Problem, outcome: &'a Outcome, plan: &Plan, today: Option<&'a Today>) -> Self {
        let model = &problem.model;
        let site = |index: usize| Site {
            label: &problem.sites[index],
            is_open: plan.solution().is_open(index),
            fixed_cost: model.fixed_costs()[index],
            customers: 0,
            demand: 0.0,
            capacity: Some(model.capacity(index)).filter(|capacity| capacity.is_finite()),
            service_cost: 0.0,
            farthest: None,
        };
        let (mut sites, parts): (Vec<Site<'_>>, _) = ((0..model.sites()).map(site).collect(), parts_of(problem, plan));
        for part in &parts {
            let Some(site) = part.site.map(|site| &mut sites[site]) else { continue };
            site.customers += 1;
            site.demand += part.demand;
            site.service_cost += part.cost;
            site.farthest = site.farthest.into_iter().chain(part.distance).reduce(f64::max);
        }
        // Shares times demands add up to a whole load only up to rounding.
        sites.iter_mut().filter(|_| model.sourcing().is_some()).for_each(|site| site.demand = tidy(site.demand));
        Self { problem, outcome, today, sites, parts }
    }

    /// The parts of each customer in turn.
    pub(crate) fn customers(&self) -> impl Iterator<Item = &[Part<'a>]> + Clone {
        self.parts.chunk_by(|one, next| one.customer == next.customer)
    }

    pub(crate) fn unserved(&self) -> impl Iterator<Item = &Part<'a>> + Clone {
        self.parts.iter().filter(|part| part.site.is_none())
    }

    pub(crate) fn unserved_demand(&self) -> f64 {
        tidy(self.unserved().map(|part| part.demand).sum())
    }

    pub(crate) fn unserved_cost(&self) -> f64 {
        self.unserved().fold(0.0, |sum, part| sum + part.cost)
    }

    /// The label of the site that serves a part.
    pub(crate) fn server(&self, part: &Part<'_>) -> Option<&'a Label> {
        part.site.map(|site| self.sites[site].label)
    }

    pub(crate) fn has_capacities(&self) -> bool {
        self.problem.model.sourcing().is_some()
    }

    /// Whether the rules allow anything but all of each customer at its cheapest site.
    pub(crate) fn has_shares(&self) -> bool {
        self.has_capacities() || self.problem.model.unserved_cost().is_some()
    }

    pub(crate) fn open_sites(&self) -> impl Iterator<Item = &Site<'a>> + Clone {
        self.sites.iter().filter(|site| site.is_open)
    }

    pub(crate) fn fixed_cost(&self) -> f64 {
        self.open_sites().map(|site| site.fixed_cost).sum()
    }

    pub(crate) fn service_cost(&self) -> f64 {
        self.open_sites().map(|site| site.service_cost).sum()
    }

    pub(crate) fn demand(&self) -> f64 {
        self.open_sites().map(|site| site.demand).sum()
    }

    pub(crate) fn farthest(&self) -> Option<f64> {
        self.open_sites().filter_map(|site| site.farthest).reduce(f64::max)
    }

    /// Weighted by demand.
    pub(crate) fn mean_distance(&self) -> Option<f64> {
        let served = self.parts.iter().filter(|part| part.site.is_some());
        let travel: Option<f64> = served.map(|part| Some(part.distance? * part.demand)).sum();
        Some(travel? / self.demand()).filter(|mean| mean.is_finite())
    }

    pub(crate) fn has_demands(&self) -> bool {
        self.problem.has_demands()
    }

    /// `None` unless there is something to draw.
    pub(crate) fn coordinates(&self) -> Option<Coordinates> {
        let is_placed = self.parts.iter().any(|part| part.label.position.is_some());
        self.problem.coordinates.filter(|_| is_placed)
    }

    /// The part that is served from the farthest.
    pub(crate) fn farthest_part(&self) -> Option<&Part<'a>> {
        let farthest = self.farthest()?;
        self.parts.iter().find(|part| part.distance == Some(farthest))
    }

    /// The share of the demand that has a site, in percent.
    pub(crate) fn covered_percent(&self) -> f64 {
        covered_percent(self.problem, self.unserved_demand())
    }

    pub(crate) fn distance_decimals(&self) -> Decimals {
        match self.farthest() {
            Some(1000.0..) => Decimals(0),
            Some(10.0..) => Decimals(1),
            _ => Decimals::fitting(self.parts.iter().filter_map(|part| part.distance)),
        }
    }
}

impl Site<'_> {
    /// The load as a percentage of the capacity.
    pub(crate) fn used_percent(&self) -> Option<f64> {
        self.capacity.filter(|&capacity| capacity > 0.0).map(|capacity| 100.0 * self.demand / capacity)
    }

    pub(crate) fn total_cost(&self) -> f64 {
        if self.is_open { self.fixed_cost + self.service_cost } else { 0.0 }
    }
}
