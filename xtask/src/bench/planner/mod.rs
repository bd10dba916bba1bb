//! A planner's problem of any size, made up, with a column for every rule and the flags that state each rule.

mod style;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use uflp_solver::engine::Random;

use self::style::SIDE;
pub(super) use self::style::{Layout, Style};

/// A rule or a question. Each is stated at a strength that usually binds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    Count,
    CountRange,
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
    MaxDistance,
    Unserved,
    Uncovered,
    OwnRadius,
    FewestSites,
    Share,
    Farthest,
    Twice,
}

impl Condition {
    /// Any question, with or without capacities, and up to two further rules.
    pub(super) fn draw(random: &mut Random) -> Vec<Self> {
        use Condition::*;
        let (question, for_it): (&[Self], &[Self]) = match random.below(20) {
            0..4 => (&[], &[UnitCost, CountRange]),
            4..6 => (&[Count], &[UnitCost]),
            6..8 => (&[MaxDistance], &[Count, Twice]),
            8..11 => (&[Unserved], &[Count, UnitCost]),
            11..13 => (&[Uncovered, Count], &[Twice]),
            13 => (&[OwnRadius, Budget], &[Twice]),
            14..16 => (&[FewestSites], &[Twice]),
            16 => (&[Share], &[Twice]),
            _ => (&[Farthest, Count], &[Twice]),
        };
        let capacities: &[Self] = [&[][..], &[], &[Split], &[Single]][random.below(4)];
        let mut conditions = [question, capacities].concat();
        let mut others = [&[Budget, Total, Groups, Changes, Sizes, Apart], for_it].concat();
        others.extend((!capacities.is_empty()).then_some(MinLoad));
        others.retain(|other| !conditions.contains(other));
        conditions.extend((0..[0, 0, 1, 1, 2][random.below(5)]).filter_map(|_| random.take(&mut others)));
        // `tsa` refuses a least load beside cover by several sites, where demand may go uncovered.
        if conditions.contains(&Twice) && [Uncovered, OwnRadius, Share].iter().any(|it| conditions.contains(it)) {
            conditions.retain(|&condition| condition != MinLoad);
        }
        conditions
    }
}

/// The two tables of a problem, on disk.
pub(super) struct Planner {
    sites: PathBuf,
    customers: PathBuf,
    /// About how many sites a good plan opens.
    plan_size: usize,
    total_demand: f64,
    mean_fixed_cost: f64,
    /// The longest distance from a customer to its nearest site.
    remotest: f64,
}

impl Planner {
    /// Draws the places, and writes their tables into `folder`.
    pub(super) fn draw(folder: &Path, style: &Style, seed: u64) -> Result<Self> {
        let (mut random, site_count, plan_size) = (Random::new(seed), style.sites, style.plan_size);
        let towns = style.towns(&mut random);
        let (mut customers, mut homes, mut total_demand) = (String::from("id,x,y,demand\n"), Vec::new(), 0.0);
        for index in 0..style.customers {
            let [x, y] = style.place(index, false, &towns, &mut random);
            let demand = style.demand(&mut random);
            writeln!(customers, "C{},{x:.1},{y:.1},{demand}", index + 1)?;
            homes.push([x, y]);
            total_demand += demand;
        }
        let mut positions: Vec<[f64; 2]> =
            (0..site_count).map(|index| style.place(index, true, &towns, &mut random)).collect();
        let to_nearest = |home: &[f64; 2]| {
            positions.iter().map(|at| (at[0] - home[0]).hypot(at[1] - home[1])).fold(f64::MAX, f64::min)
        };

        let load = total_demand / plan_size as f64;
        let planner = Self {
            sites: folder.join("sites.csv"),
            customers: folder.join("customers.csv"),
            plan_size,
            total_demand,
            mean_fixed_cost: 187.0 * load / (plan_size as f64).sqrt(),
            remotest: homes.iter().map(to_nearest).fold(0.0, f64::max),
        };
        let mut sites = String::from("id,x,y,fixed_cost,capacity,region,plot,current,staff,handling,reach\n");
        // Neighbours in this order are paired as the sizes of one plot.
        positions.sort_by(|one, other| one[0].total_cmp(&other[0]));
        let mut others: Vec<usize> = (0..site_count).collect();
        let current: Vec<usize> = (0..plan_size).filter_map(|_| random.take(&mut others)).collect();
        for (index, [x, y]) in positions.into_iter().enumerate() {
            let fixed_cost = planner.mean_fixed_cost * (1.0 + style.fixed_cost_range * (random.unit() - 0.5));
            let capacity = load * (style.least_capacity + style.capacity_range * random.unit());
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
        let for_everyone = |radius: f64| radius.max((1.1 * self.remotest).ceil());
        match condition {
            Condition::Count => format!("--open {size}"),
            Condition::CountRange => format!("--min-open {} --max-open {}", size - 1, size + 1),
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
            Condition::MaxDistance => format!("--max-distance {}", for_everyone(1.5 * radius)),
            Condition::Unserved => format!("--max-distance {radius} --unserved-cost {}", 10.0 * radius),
            Condition::Uncovered => format!("--minimize uncovered --max-distance {radius}"),
            Condition::OwnRadius => "--minimize uncovered --column sites.radius=reach".into(),
            Condition::FewestSites => format!("--minimize sites --max-distance {}", for_everyone(2.5 * radius)),
            Condition::Share => format!("--minimize sites --max-distance {} --cover 85", 1.5 * radius),
            Condition::Farthest => "--minimize farthest".into(),
            Condition::Twice => "--cover-times 2".into(),
        }
    }
}
