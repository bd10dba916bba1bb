//! What a benchmark file holds, and the layouts that it may have.

use std::fmt;

use uflp_core::Model;

/// Everything that a benchmark file says about its problem.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Benchmark {
    /// The costs. Where the file states a number of sites, exactly that many must open.
    pub model: Model,
    /// The layout that the file was read in.
    pub layout: Layout,
    /// The number of sites to open, if the file states one.
    pub stated_count: Option<usize>,
    /// Each site's capacity, if the file gives them as numbers that are not all 0. The model ignores them.
    pub capacities: Option<Vec<f64>>,
    /// Each customer's demand. A service cost already covers the whole of it.
    pub demands: Option<Vec<f64>>,
    /// The `[x, y]` of the sites, then of the customers.
    pub positions: Option<[Vec<[f64; 2]>; 2]>,
}

/// The order in which a benchmark file lists its numbers, for n sites and m customers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// `n m`; n times a capacity and a fixed cost; m times a demand and n costs.
    OrLibrary,
    /// UflLib's: `n m p`; n times an index, a fixed cost and m costs.
    Simple,
    /// Holmberg's and Yang's: `n m`; n times a capacity and a fixed cost; m demands; n rows of m costs.
    Holmberg,
    /// `n m`; n lines of fixed cost, capacity, x and y; m lines of demand, x and y.
    Coursera,
    /// OR-Library's p-median graphs: `vertices edges p`; a line of two vertices and a length for each edge.
    Pmed,
    /// OR-Library's capacitated p-median: a number and a value; `n p capacity`; n lines of id, x, y and demand.
    Pmedcap,
    /// Points in the plane, each a site and a customer.
    Tsplib,
}

impl Layout {
    /// Every layout.
    pub const ALL: &[Self] =
        &[Self::OrLibrary, Self::Simple, Self::Holmberg, Self::Coursera, Self::Pmed, Self::Pmedcap, Self::Tsplib];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::OrLibrary => "orlib",
            Self::Simple => "simple",
            Self::Holmberg => "holmberg",
            Self::Coursera => "coursera",
            Self::Pmed => "pmed",
            Self::Pmedcap => "pmedcap",
            Self::Tsplib => "tsplib",
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl Benchmark {
    pub(crate) fn new(layout: Layout, model: impl Into<Model>) -> Self {
        Self { model: model.into(), layout, stated_count: None, capacities: None, demands: None, positions: None }
    }

    /// Whether [`demands`](Self::demands) are amounts. A file without capacities may have any numbers in their place.
    pub fn has_usable_demands(&self) -> bool {
        self.demands
            .as_ref()
            .is_some_and(|demands| demands.iter().all(|&it| it >= 0.0) && demands.iter().any(|&it| it > 0.0))
    }

    /// A count of 0 states nothing.
    pub(crate) fn opening(mut self, count: usize) -> Self {
        if count > 0 {
            self.model = self.model.with_open_limits(Some(count), Some(count));
            self.stated_count = Some(count);
        }
        self
    }

    /// Uncapacitated files fill the place of every capacity with 0.
    pub(crate) fn with_amounts(mut self, capacities: Vec<f64>, demands: Vec<f64>) -> Self {
        let is_stated = capacities.len() == self.model.sites() && capacities.iter().any(|&capacity| capacity != 0.0);
        self.capacities = is_stated.then_some(capacities);
        self.demands = Some(demands);
        self
    }
}
