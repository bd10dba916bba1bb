//! What a made-up problem looks like: where its places lie, and how its demands and costs vary.

use std::f64::consts::TAU;

use uflp_solver::engine::Random;

use crate::bench::map::normal;

/// Places lie in a square of this side, except for remote customers.
pub(super) const SIDE: f64 = 1000.0;
const SITES_PER_TOWN: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::bench) enum Layout {
    Even,
    /// 70% of the places lie in towns.
    Towns,
    /// All lie in small towns that are far apart.
    Villages,
    /// Evenly, but one customer in twenty lies up to 30 sides away.
    Remote,
    /// On the points of a square grid, so that many distances tie.
    Lattice,
    /// Sites on rings of five or seven, with the customers between them. The linear relaxation half opens all.
    Rings,
    /// Along a winding strip.
    Valley,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::bench) enum Demands {
    Equal,
    /// From 0 to 99.
    Even,
    /// With this standard deviation of the logarithm.
    Lognormal(f64),
}

#[derive(Debug, Clone)]
pub(in crate::bench) struct Style {
    pub(in crate::bench) sites: usize,
    pub(in crate::bench) customers: usize,
    /// About how many sites a good plan opens.
    pub(in crate::bench) plan_size: usize,
    pub(in crate::bench) layout: Layout,
    pub(in crate::bench) demands: Demands,
    /// The fixed costs lie within a range of this width, in means.
    pub(in crate::bench) fixed_cost_range: f64,
    /// The least capacity and the width of their range, in mean loads of a good plan.
    pub(in crate::bench) least_capacity: f64,
    pub(in crate::bench) capacity_range: f64,
}

impl Style {
    /// Towns, with unequal demands, costs and capacities.
    pub(in crate::bench) fn usual(sites: usize, customers: usize) -> Self {
        Self {
            sites,
            customers,
            plan_size: (1.2 * (sites as f64).sqrt()).round().max(2.0) as usize,
            layout: Layout::Towns,
            demands: Demands::Lognormal(0.7),
            fixed_cost_range: 0.9,
            least_capacity: 1.0,
            capacity_range: 1.2,
        }
    }

    /// Any style, with 15 to 200 sites and up to 800 customers.
    pub(in crate::bench) fn draw(random: &mut Random) -> Self {
        let sites = log_uniform(15.0, 200.0, random).round();
        let layouts = [Layout::Even, Layout::Towns, Layout::Towns, Layout::Villages, Layout::Remote];
        let layouts = [&layouts[..], &[Layout::Lattice, Layout::Rings, Layout::Valley]].concat();
        let demands = [Demands::Equal, Demands::Even, Demands::Lognormal(0.7), Demands::Lognormal(1.4)];
        Self {
            sites: sites as usize,
            customers: (sites * log_uniform(1.0, 6.0, random)).min(800.0) as usize,
            plan_size: log_uniform(3.0, sites / 3.0, random).round() as usize,
            layout: layouts[random.below(layouts.len())],
            demands: demands[random.below(demands.len())],
            fixed_cost_range: [0.0, 0.2, 0.9, 0.9][random.below(4)],
            least_capacity: 1.0 + 0.5 * random.unit(),
            capacity_range: [0.0, 0.5, 1.2][random.below(3)],
        }
    }

    pub(super) fn towns(&self, random: &mut Random) -> Vec<[f64; 2]> {
        (0..self.sites.div_ceil(SITES_PER_TOWN)).map(|_| [(); 2].map(|()| SIDE * random.unit())).collect()
    }

    /// The position of the site or customer with this index.
    pub(super) fn place(&self, index: usize, is_site: bool, towns: &[[f64; 2]], random: &mut Random) -> [f64; 2] {
        let [one, other] = [(); 2].map(|()| random.unit());
        let around =
            |centre: [f64; 2], spread: f64| [0, 1].map(|axis| centre[axis] + spread * normal(one, other)[axis]);
        match self.layout {
            Layout::Towns if random.chance(0.7) => around(towns[random.below(towns.len())], 45.0),
            Layout::Villages => around(towns[random.below(towns.len().div_ceil(2))], 15.0),
            Layout::Remote if !is_site && random.chance(0.05) => around([SIDE / 2.0; 2], 10.0 * SIDE),
            Layout::Even | Layout::Towns | Layout::Remote => [SIDE * one, SIDE * other],
            Layout::Lattice => {
                let width = if is_site { self.sites } else { self.customers }.isqrt();
                [index % width, index / width].map(|step| (SIDE / width as f64).round() * step as f64)
            }
            Layout::Rings => {
                let size = 5 + 2 * (self.sites % 2);
                let (ring, width) = (index % self.sites / size, self.sites.div_ceil(size).isqrt());
                let angle = TAU * ((index % self.sites) as f64 + if is_site { 0.0 } else { 0.5 }) / size as f64;
                let (corner, offset) = ([ring % width, ring / width], <[f64; 2]>::from(angle.sin_cos()));
                around([0, 1].map(|axis| SIDE / width as f64 * (corner[axis] as f64 + 0.25 * offset[axis])), 0.5)
            }
            Layout::Valley => [2.0 * SIDE * one, 0.1 * SIDE * ((9.0 * one).sin() + other)],
        }
    }

    pub(super) fn demand(&self, random: &mut Random) -> f64 {
        match self.demands {
            Demands::Equal => 1.0,
            Demands::Even => random.below(100) as f64,
            Demands::Lognormal(spread) => (2.0 + spread * normal(random.unit(), random.unit())[0]).exp().ceil(),
        }
    }
}

fn log_uniform(low: f64, high: f64, random: &mut Random) -> f64 {
    low * (high / low).powf(random.unit())
}
