//! The kinds of problem, each with the heuristics that make a difference on it, for better or worse. Sizes are such that a proof takes about as long as
//! the default limit, except for the large kinds, where the gap tells.

use std::ops::RangeInclusive;

use anyhow::Result;
use orlib_io::generate::{Class, Family, generate, generate_capacitated};
use uflp_core::{Metric, Model, Objective, Pairs, SiteRow, Sourcing};
use uflp_solver::Heuristic::{self, *};
use uflp_solver::engine::Random;

use crate::bench::covering::{self, Pattern};

/// What a run is timed to.
pub(super) enum Goal {
    Proof,
    /// A proof for each of these counts, which share the time limit.
    Sweep(RangeInclusive<usize>),
    /// The plan that a longer run has found, by `hybrid` alone. A proof's time says little of the search.
    Plan,
}

pub(super) struct Kind {
    pub(super) name: &'static str,
    pub(super) about: &'static str,
    /// From a seed.
    pub(super) generate: fn(u64) -> Result<Model>,
    pub(super) goal: Goal,
    pub(super) heuristics: &'static [Heuristic],
}

const OF_THE_SEARCH: &[Heuristic] = &[TabuWalk, RegionCrossover, Roundings, Hints, NarrowTables];

pub(super) const KINDS: &[Kind] = &[
    Kind {
        name: "random costs",
        about: "Koerkel-Ghosh class B, 215 by 215",
        generate: |seed| ghosh(Class::B, 215, seed),
        goal: Goal::Proof,
        heuristics: &[CoarseBound],
    },
    Kind {
        name: "search of random costs",
        about: "Koerkel-Ghosh class A, 500 by 500",
        generate: |seed| ghosh(Class::A, 500, seed),
        goal: Goal::Plan,
        heuristics: OF_THE_SEARCH,
    },
    Kind {
        name: "search of a duality gap",
        about: "100 by 100, with ten cheap sites for each customer and the other way round",
        generate: |seed| Ok(covering::generate(Pattern::Both, seed)?.into()),
        goal: Goal::Plan,
        heuristics: OF_THE_SEARCH,
    },
    Kind {
        name: "search of a map",
        about: "2,500 even points, with fixed costs",
        generate: |seed| map(2500, 2500, 15_000.0, seed),
        goal: Goal::Plan,
        heuristics: &[TabuWalk, RegionCrossover, Roundings, Hints],
    },
    Kind {
        name: "p-median",
        about: "5,000 even points, of which 200 open",
        generate: |seed| Ok(map(5000, 5000, 0.0, seed)?.with_open_limits(Some(200), Some(200))),
        goal: Goal::Proof,
        heuristics: &[Dives, Windows, PseudoCosts, RestingCustomers, Horizons],
    },
    Kind {
        name: "many sites",
        about: "7,000 even points, of which 700 open",
        generate: |seed| Ok(map(7000, 7000, 0.0, seed)?.with_open_limits(Some(700), Some(700))),
        goal: Goal::Proof,
        heuristics: &[RegionCrossover, Regions, SparseIndex, CountBoost, MeanRestarts, NodePlans],
    },
    Kind {
        name: "few sites",
        about: "3,000 even points, of which 20 open",
        generate: |seed| Ok(map(3000, 3000, 0.0, seed)?.with_open_limits(Some(20), Some(20))),
        goal: Goal::Proof,
        heuristics: &[Windows, CountBoost],
    },
    Kind {
        name: "lattice",
        about: "seven in ten points of a grid of 50 by 50, of which 200 open",
        generate: lattice,
        goal: Goal::Proof,
        heuristics: &[Windows, Regions, MeanRestarts, Cuts, LagrangianTree],
    },
    Kind {
        name: "large map",
        about: "2,000 by 40,000, with fixed costs",
        generate: |seed| map(2000, 40_000, 2e6, seed),
        goal: Goal::Proof,
        heuristics: &[RestingCustomers, Merging],
    },
    Kind {
        name: "linear rows",
        about: "600 by 3,000, with a budget and a number for each of eight groups",
        generate: with_rows,
        goal: Goal::Proof,
        heuristics: &[TabuWalk, Dives, Windows, NodePlans],
    },
    Kind {
        name: "split",
        about: "150 by 500, with three times the capacity needed",
        generate: |seed| Ok(generate_capacitated(150, 500, 3.0, Sourcing::Split, seed)?),
        goal: Goal::Proof,
        heuristics: &[Dives, NodePlans, Descent],
    },
    Kind {
        name: "large split",
        about: "a map of 700 by 6,500",
        generate: |seed| {
            let model = map(700, 6500, 1e6, seed)?;
            let capacities = vec![(model.total_demand() / 25.0).ceil(); 700];
            Ok(model.with_capacities(capacities, Sourcing::Split)?)
        },
        goal: Goal::Proof,
        heuristics: &[Districts, RoughStart, Merging, Dives, Descent],
    },
    Kind {
        name: "single",
        about: "50 by 150, with three times the capacity needed",
        generate: |seed| Ok(generate_capacitated(50, 150, 3.0, Sourcing::Single, seed)?),
        goal: Goal::Proof,
        heuristics: &[NodePlans, Annealing, AssignmentCrossover],
    },
    Kind {
        name: "large single",
        about: "100 by 400, with three times the capacity needed",
        generate: |seed| Ok(generate_capacitated(100, 400, 3.0, Sourcing::Single, seed)?),
        goal: Goal::Proof,
        heuristics: &[Dives, AssignmentCrossover, RegionResolving],
    },
    Kind {
        name: "fewest sites",
        about: "2,200 even points, to be covered within 3% of the side",
        generate: |seed| {
            let model = map(2200, 2200, 0.0, seed)?.with_max_distance(300.0);
            Ok(model.with_objective(Objective::Sites { cover_percent: 100.0 })?)
        },
        goal: Goal::Proof,
        heuristics: &[RowWeighting, Regions, PseudoCosts, Dominance, CoveringParts],
    },
    Kind {
        name: "uncovered",
        about: "1,000 by 2,000, with 50 sites that reach 7% of the side",
        generate: |seed| {
            let model = map(1000, 2000, 0.0, seed)?.with_max_distance(700.0).with_open_limits(None, Some(50));
            Ok(model.with_objective(Objective::Uncovered)?)
        },
        goal: Goal::Proof,
        heuristics: &[CoverAnnealing, CountBoost, Dominance],
    },
    Kind {
        name: "farthest",
        about: "800 even points, of which 30 open",
        generate: |seed| {
            Ok(map(800, 800, 0.0, seed)?.with_open_limits(None, Some(30)).with_objective(Objective::Farthest)?)
        },
        goal: Goal::Proof,
        heuristics: &[RowWeighting, Dominance, CoveringParts],
    },
    Kind {
        name: "sweep",
        about: "800 by 2,000, with 21 to 32 open",
        generate: |seed| map(800, 2000, 0.0, seed),
        goal: Goal::Sweep(21..=32),
        heuristics: &[SweepStarts],
    },
];

fn ghosh(class: Class, size: usize, seed: u64) -> Result<Model> {
    Ok(generate(Family::KoerkelGhosh { symmetric: false, class }, size, size, seed)?.into())
}

/// Customers spread evenly over a square of side 10,000, with demands from 1 to 10. The first of them are sites too, whose
/// costs lie within a tenth of `fixed_cost`.
fn map(sites: usize, customers: usize, fixed_cost: f64, seed: u64) -> Result<Model> {
    let mut random = Random::new(seed);
    let points: Vec<[f64; 2]> = (0..customers).map(|_| [(); 2].map(|()| 10_000.0 * random.unit())).collect();
    let demands: Vec<f64> = (0..customers).map(|_| (1 + random.below(10)) as f64).collect();
    let fixed_costs = (0..sites).map(|_| (fixed_cost * (0.9 + 0.2 * random.unit())).round()).collect();
    let model = Model::new(fixed_costs, Pairs::from_points(Metric::Plane, &points[..sites], &points)?)?;
    Ok(model.with_weights(demands.clone())?.with_demands(demands)?)
}

/// Many distances tie, as on drilling patterns and census grids.
fn lattice(seed: u64) -> Result<Model> {
    let mut random = Random::new(seed);
    let grid = (0..2500).map(|index| [index / 50, index % 50].map(|step| 100.0 * f64::from(step)));
    let points: Vec<[f64; 2]> = grid.filter(|_| random.chance(0.7)).collect();
    let model = Model::new(vec![0.0; points.len()], Pairs::from_points(Metric::PlaneRoundedDown, &points, &points)?)?;
    Ok(model.with_open_limits(Some(200), Some(200)))
}

fn with_rows(seed: u64) -> Result<Model> {
    let model = map(600, 3000, 1e5, seed)?;
    let mut rows = vec![SiteRow::new(model.fixed_costs().iter().copied().enumerate(), 0.0..=2.8e6)?];
    for group in 0..8 {
        rows.push(SiteRow::new((group..600).step_by(8).map(|site| (site, 1.0)), 3.0..=4.0)?);
    }
    Ok(model.with_added_rows(rows)?)
}
