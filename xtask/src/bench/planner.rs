//! A planner's problem of any size, made up, with a column for every rule and the flags that state each rule.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use uflp_solver::engine::Random;

use super::map::normal;

const SIDE: f64 = 1000.0;
/// The share of the places that lie in towns, and the spread of a town.
const URBAN_SHARE: f64 = 0.7;
const TOWN_SPREAD: f64 = 45.0;
const SITES_PER_TOWN: usize = 6;

/// A rule or a question. Each is stated at a strength that usually binds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    Count,
    Budget,
    Total,
    Groups,
    Changes,
    Sizes,
    Apart,
    UnitCost,
    Split,
    Single,
    MinLoad,
    Unserved,
    Uncovered,
    OwnRadius,
    FewestSites,
    Twice,
}

/// The two tables of a problem, on disk.
pub(super) struct Planner {
    sites: PathBuf,
    customers: PathBuf,
    /// About how many sites a good plan opens.
    plan_size: usize,
    total_demand: f64,
    mean_fixed_cost: f64,
}

impl Planner {
    /// Draws places in a square, most of them in towns, and writes their tables into `folder`.
    pub(super) fn draw(folder: &Path, site_count: usize, customer_count: usize, seed: u64) -> Result<Self> {
        let mut random = Random::new(seed);
        let towns: Vec<[f64; 2]> =
            (0..site_count.div_ceil(SITES_PER_TOWN)).map(|_| [(); 2].map(|()| SIDE * random.unit())).collect();
        let place = |random: &mut Random| {
            let [one, other] = [(); 2].map(|()| random.unit());
            if !random.chance(URBAN_SHARE) {
                return [SIDE * one, SIDE * other];
            }
            let (town, offset) = (towns[random.below(towns.len())], normal(one, other));
            [0, 1].map(|axis| town[axis] + TOWN_SPREAD * offset[axis])
        };

        let (mut customers, mut total_demand) = (String::from("id,x,y,demand\n"), 0.0);
        for id in 1..=customer_count {
            let [x, y] = place(&mut random);
            let demand = (2.0 + 0.7 * normal(random.unit(), random.unit())[0]).exp().ceil();
            writeln!(customers, "C{id},{x:.1},{y:.1},{demand}")?;
            total_demand += demand;
        }

        let plan_size = (1.2 * (site_count as f64).sqrt()).round().max(2.0) as usize;
        let load = total_demand / plan_size as f64;
        let planner = Self {
            sites: folder.join("sites.csv"),
            customers: folder.join("customers.csv"),
            plan_size,
            total_demand,
            mean_fixed_cost: 187.0 * load / (plan_size as f64).sqrt(),
        };
        let mut sites = String::from("id,x,y,fixed_cost,capacity,region,plot,current,staff,handling,reach\n");
        let mut positions: Vec<[f64; 2]> = (0..site_count).map(|_| place(&mut random)).collect();
        // Neighbours in this order are paired as the sizes of one plot.
        positions.sort_by(|one, other| one[0].total_cmp(&other[0]));
        let mut others: Vec<usize> = (0..site_count).collect();
        let current: Vec<usize> = (0..plan_size).filter_map(|_| random.take(&mut others)).collect();
        for (index, [x, y]) in positions.into_iter().enumerate() {
            let fixed_cost = planner.mean_fixed_cost * (0.55 + 0.9 * random.unit());
            let capacity = load * (1.0 + 1.2 * random.unit());
            let region = 2 * usize::from(2 * index < site_count) + usize::from(y < SIDE / 2.0);
            let (plot, is_current) = (index / 4, if current.contains(&index) { "yes" } else { "no" });
            let (staff, handling) = (2 + random.below(10), random.below(60));
            let reach = planner.radius() * (0.6 + 0.8 * random.unit());
            write!(sites, "S{index},{x:.1},{y:.1},{fixed_cost:.0},{capacity:.0},R{region},P{plot},")?;
            writeln!(sites, "{is_current},{staff},{handling},{reach:.0}")?;
        }
        std::fs::write(&planner.sites, sites)?;
        std::fs::write(&planner.customers, customers)?;
        Ok(planner)
    }

    /// The arguments that name the tables.
    pub(super) fn input(&self) -> [&Path; 4] {
        [Path::new("--sites"), &self.sites, Path::new("--customers"), &self.customers]
    }

    /// Separated by spaces.
    pub(super) fn flags(&self, conditions: &[Condition]) -> String {
        conditions.iter().map(|&condition| self.flag(condition)).collect::<Vec<_>>().join(" ")
    }

    /// Within this, a good plan covers about three quarters of the demand.
    fn radius(&self) -> f64 {
        (0.52 * SIDE / (self.plan_size as f64).sqrt()).round()
    }

    fn flag(&self, condition: Condition) -> String {
        let (size, radius) = (self.plan_size, self.radius());
        let quarter = (size / 4).max(1);
        match condition {
            Condition::Count => format!("--open {size}"),
            Condition::Budget => format!("--budget {:.0}", 0.6 * size as f64 * self.mean_fixed_cost),
            Condition::Total => format!("--total staff=..{}", 3 * size),
            Condition::Groups => format!("--open-per region=1..{quarter}"),
            Condition::Changes => format!("--max-new {quarter} --max-close {quarter}"),
            Condition::Sizes => "--sizes-by plot".into(),
            Condition::Apart => format!("--min-apart {}", 1.5 * radius),
            Condition::UnitCost => "--column sites.unit_cost=handling".into(),
            Condition::Split => "--capacities split".into(),
            Condition::Single => "--capacities single".into(),
            Condition::MinLoad => format!("--min-load {:.0}", 0.8 * self.total_demand / size as f64),
            Condition::Unserved => format!("--max-distance {radius} --unserved-cost {}", 10.0 * radius),
            Condition::Uncovered => format!("--minimize uncovered --max-distance {radius}"),
            Condition::OwnRadius => "--minimize uncovered --column sites.radius=reach".into(),
            Condition::FewestSites => format!("--minimize sites --max-distance {}", 2.5 * radius),
            Condition::Twice => "--cover-times 2".into(),
        }
    }
}
