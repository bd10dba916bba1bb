//! A plan, customer by customer and site by site. Every output is a view of this.

use uflp_solver::Outcome;
use uflp_tables::{Coordinates, Place, Places};

use crate::problem::Problem;

pub(super) struct Breakdown<'a> {
    pub problem: &'a Problem,
    pub outcome: &'a Outcome,
    pub sites: Vec<Site<'a>>,
    pub customers: Vec<Customer<'a>>,
}

/// What a site and a customer have in common.
pub(super) struct Label<'a> {
    pub id: &'a str,
    pub name: Option<&'a str>,
    pub position: Option<[f64; 2]>,
}

pub(super) struct Site<'a> {
    pub label: Label<'a>,
    pub is_open: bool,
    pub fixed_cost: f64,
    pub customers: usize,
    pub demand: f64,
    pub service_cost: f64,
    pub farthest: Option<f64>,
}

pub(super) struct Customer<'a> {
    pub label: Label<'a>,
    pub site: usize,
    /// A benchmark file has no demands, and counts each customer once.
    pub demand: f64,
    pub distance: Option<f64>,
    pub cost: f64,
}

impl<'a> Breakdown<'a> {
    pub(super) fn new(problem: &'a Problem, outcome: &'a Outcome) -> Self {
        let (instance, places) = (&problem.instance, problem.places.as_ref());
        let site = |index: usize| Site {
            label: Label::new(&problem.site_ids[index], places.map(|places| &places.sites()[index])),
            is_open: outcome.solution.is_open(index),
            fixed_cost: instance.fixed_costs()[index],
            customers: 0,
            demand: 0.0,
            service_cost: 0.0,
            farthest: None,
        };
        let customer = |(index, site): (usize, usize)| Customer {
            label: Label::new(&problem.customer_ids[index], places.map(|places| &places.customers()[index])),
            site,
            demand: places.map_or(1.0, |places| places.demands()[index]),
            distance: places.and_then(|places| places.distance(instance, site, index)),
            cost: instance.service_costs(index)[site],
        };
        let mut sites: Vec<Site<'_>> = (0..instance.sites()).map(site).collect();
        let customers: Vec<Customer<'_>> = problem.assignment(outcome).into_iter().enumerate().map(customer).collect();
        for customer in &customers {
            let site = &mut sites[customer.site];
            site.customers += 1;
            site.demand += customer.demand;
            site.service_cost += customer.cost;
            site.farthest = site.farthest.into_iter().chain(customer.distance).reduce(f64::max);
        }
        Self { problem, outcome, sites, customers }
    }

    pub(super) fn open_sites(&self) -> impl Iterator<Item = &Site<'a>> + Clone {
        self.sites.iter().filter(|site| site.is_open)
    }

    pub(super) fn fixed_cost(&self) -> f64 {
        self.open_sites().map(|site| site.fixed_cost).sum()
    }

    pub(super) fn service_cost(&self) -> f64 {
        self.open_sites().map(|site| site.service_cost).sum()
    }

    pub(super) fn demand(&self) -> f64 {
        self.open_sites().map(|site| site.demand).sum()
    }

    pub(super) fn farthest(&self) -> Option<f64> {
        self.open_sites().filter_map(|site| site.farthest).reduce(f64::max)
    }

    /// Weighted by demand.
    pub(super) fn mean_distance(&self) -> Option<f64> {
        let travel: Option<f64> =
            self.customers.iter().map(|customer| Some(customer.distance? * customer.demand)).sum();
        Some(travel? / self.demand()).filter(|mean| mean.is_finite())
    }

    pub(super) fn has_demands(&self) -> bool {
        self.problem.places.is_some()
    }

    /// `None` unless there is something to draw.
    pub(super) fn coordinates(&self) -> Option<Coordinates> {
        let is_placed = self.customers.iter().any(|customer| customer.label.position.is_some());
        self.problem.places.as_ref().and_then(Places::coordinates).filter(|_| is_placed)
    }

    /// A space and the unit of distance, where it is known.
    pub(super) fn unit(&self) -> String {
        self.problem.places.as_ref().and_then(Places::distance_unit).map(|unit| format!(" {unit}")).unwrap_or_default()
    }
}

impl<'a> Label<'a> {
    fn new(id: &'a str, place: Option<&'a Place>) -> Self {
        let (name, position) = (place.and_then(|place| place.name.as_deref()), place.and_then(|place| place.position));
        Self { id, name, position }
    }

    /// The id, and the name where there is one.
    pub(super) fn text(&self) -> String {
        match self.name {
            Some(name) if name != self.id => format!("{} ({name})", self.id),
            _ => self.id.to_owned(),
        }
    }
}

impl Site<'_> {
    pub(super) fn total_cost(&self) -> f64 {
        if self.is_open { self.fixed_cost + self.service_cost } else { 0.0 }
    }
}
