//! Awkward instances for tests, and their optima by enumeration.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tsa_engine::{Interrupt, Random};
use uflp_core::{Instance, Metric, Model, Pairs, SiteRow, SiteRule, Solution};

use crate::scaled::{Extent, Kind, ScaledCosts};
use crate::workers::Workers;

pub(crate) fn config(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

pub(crate) fn never() -> Interrupt {
    Interrupt::new(std::time::Instant::now(), None, None)
}

pub(crate) fn scaled(model: &Model) -> ScaledCosts<'_> {
    ScaledCosts::build(model, Kind::of(model, None), &Extent::up_to(f64::INFINITY), &Workers::new(Some(1)), &never())
        .unwrap()
}

/// The kinds of cost that trouble a solver.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Costs {
    TiesAndZeros,
    Whole,
    Tenths,
    Negative,
    /// From 1e-6 to 1e9.
    Wide,
    LargeOffset,
    WholeOffset,
    /// Ordinary costs, and a few of 1e30 that stand for "never".
    Outliers,
    /// Whole numbers, and a few of 1e14: too wide to scale exactly, and not so wide that it shows.
    WholeOutliers,
    /// Whole numbers with differences of about 1e-7.
    NearTies,
}

impl Costs {
    pub(crate) const ALL: [Self; 10] = [
        Self::TiesAndZeros,
        Self::Whole,
        Self::Tenths,
        Self::Negative,
        Self::Wide,
        Self::LargeOffset,
        Self::WholeOffset,
        Self::Outliers,
        Self::WholeOutliers,
        Self::NearTies,
    ];

    pub(crate) fn draw(self, is_fixed: bool, random: &mut Random) -> f64 {
        let offset = if is_fixed { 50.0 } else { 1e9 };
        match self {
            Self::TiesAndZeros => random.below(3) as f64,
            Self::Whole => (random.below(1000) + if is_fixed { 500 } else { 0 }) as f64,
            Self::Tenths => random.below(if is_fixed { 20 } else { 10 }) as f64 * 0.1,
            Self::Negative => random.unit() * 200.0 - if is_fixed { 20.0 } else { 150.0 },
            Self::Wide => 10f64.powf(random.unit() * 15.0 - 6.0),
            Self::LargeOffset => offset + random.unit() * 100.0,
            Self::WholeOffset => offset + random.below(100) as f64,
            Self::Outliers if random.chance(0.15) => 1e30,
            Self::Outliers => random.unit() * 100.0,
            Self::WholeOutliers if random.chance(0.15) => 1e14,
            Self::WholeOutliers => random.below(20) as f64 + if is_fixed { 1e10 } else { 0.0 },
            Self::NearTies => (random.below(3) + usize::from(is_fixed)) as f64 + random.unit() * 1e-7,
        }
    }
}

pub(crate) fn instance(costs: Costs, sites: usize, customers: usize, random: &mut Random) -> Instance {
    let fixed = (0..sites).map(|_| costs.draw(true, random)).collect();
    Instance::new(fixed, (0..sites * customers).map(|_| costs.draw(false, random)).collect()).unwrap()
}

/// Adds each kind of rule with some chance.
pub(crate) fn with_rules(mut instance: Instance, random: &mut Random) -> Instance {
    let sites = instance.sites();
    if random.chance(0.5) {
        let share = random.unit() * 0.6;
        let service = instance.rows().flatten().map(|&cost| if random.chance(share) { f64::INFINITY } else { cost });
        instance = Instance::new(instance.fixed_costs().to_vec(), service.collect()).unwrap();
    }
    if random.chance(0.4) {
        let rule = |_| *[SiteRule::Required, SiteRule::Excluded].get(random.below(10)).unwrap_or(&SiteRule::Free);
        instance = instance.with_site_rules((0..sites).map(rule).collect()).unwrap();
    }
    if random.chance(0.4) {
        instance = instance.with_min_open(random.below(sites + 1));
    }
    if random.chance(0.6) {
        let most = instance.min_open() + random.below(4);
        instance = instance.with_max_open(most);
    }
    instance
}

/// Adds one to three rules of the kinds that planners have. Some draws leave no plan.
pub(crate) fn with_rows(model: Model, random: &mut Random) -> Model {
    let (sites, mut rows) = (model.sites(), Vec::new());
    let size = (1 + random.below(sites.isqrt() + 1)) as f64;
    let mut add =
        |coefficients: Vec<f64>, limits| rows.push(SiteRow::new(coefficients.into_iter().enumerate(), limits).unwrap());
    for _ in 0..1 + random.below(3) {
        let (rule, unit) = (random.below(7), [1.0, 0.1, 1e7, 0.5 + random.unit()][random.below(4)]);
        let mut draw = |number: &dyn Fn(&mut Random) -> f64| (0..sites).map(|_| number(random)).collect::<Vec<f64>>();
        match rule {
            // A budget, a total between two limits, and a balance of both signs.
            0 | 1 => add(draw(&|random| unit * (1 + random.below(20)) as f64), f64::NEG_INFINITY..=unit * 9.0 * size),
            2 => add(draw(&|random| unit * random.below(9) as f64), unit * 4.0 * size..=unit * (4.0 * size + 3.0)),
            3 => add(draw(&|random| unit * (random.below(7) as f64 - 3.0)), unit..=2.0 * unit),
            // A number for each of three groups.
            4 => {
                let (groups, fewest) = (draw(&|random| random.below(3) as f64), random.below(2) as f64);
                for group in [0.0, 1.0, 2.0] {
                    add(groups.iter().map(|&its| f64::from(its == group)).collect(), fewest..=(size / 2.0).ceil());
                }
            }
            // At most one site of each of some cliques.
            5 => (0..=sites / 2).for_each(|_| add(draw(&|random| f64::from(random.below(sites) < 3)), 0.0..=1.0)),
            // Any set but one.
            _ => {
                let signs = draw(&|random| if random.chance(size / sites as f64) { 1.0 } else { -1.0 });
                let members = signs.iter().filter(|&&sign| sign > 0.0).count() as f64;
                add(signs, f64::NEG_INFINITY..=members - 1.0);
            }
        }
    }
    model.with_added_rows(rows).unwrap()
}

/// By the definition of a row.
pub(crate) fn keeps_rows(model: &Model, open: &[usize]) -> bool {
    let sum = |row: &SiteRow| row.terms().iter().filter(|(site, _)| open.contains(site)).map(|(_, value)| value).sum();
    model.opening_rules().rows().iter().all(|row| row.limits().contains(&sum(row)))
}

/// Sites and weighted customers in a square of side 1,000, half of them in a few towns.
pub(crate) fn map(sites: usize, customers: usize, fixed_cost: f64, random: &mut Random) -> Model {
    let towns: Vec<[f64; 2]> = (0..6).map(|_| [(); 2].map(|()| 100.0 + 800.0 * random.unit())).collect();
    let mut point = |index: usize| match towns.get(index % 12) {
        Some(town) => town.map(|centre| (centre + 120.0 * (random.unit() - random.unit())).round()),
        None => [(); 2].map(|()| random.below(1000) as f64),
    };
    let [sites, customers] = [sites, customers].map(|count| (0..count).map(&mut point).collect::<Vec<_>>());
    let pairs = Pairs::from_points(Metric::PlaneRoundedDown, &sites, &customers).unwrap();
    let weights: Vec<f64> = customers.iter().map(|_| random.below(4) as f64).collect();
    Model::new(vec![fixed_cost; sites.len()], pairs)
        .unwrap()
        .with_weights(weights.clone())
        .unwrap()
        .with_demands(weights)
        .unwrap()
}

/// Small instances of every kind, half of them with rules. None is plainly infeasible.
pub(crate) fn instances() -> impl Strategy<Value = Instance> {
    let build = |(costs, sites, customers, seed, has_rules)| {
        let mut random = Random::new(seed);
        let plain = instance(costs, sites, customers, &mut random);
        let ruled = bool::then(has_rules, || with_rules(plain.clone(), &mut random));
        ruled.filter(|ruled| ruled.check_feasible().is_ok()).unwrap_or(plain)
    };
    (prop::sample::select(&Costs::ALL[..]), 1..12usize, 1..40usize, any::<u64>(), any::<bool>()).prop_map(build)
}

/// Infinite if there is no plan.
pub(crate) fn optimum(instance: &Instance) -> f64 {
    let sites = instance.sites();
    let plan = |mask: usize| Solution::from_open(sites, (0..sites).filter(|site| mask >> site & 1 == 1));
    (1..1 << sites).map(|mask| instance.cost(&plan(mask))).fold(f64::INFINITY, f64::min)
}

/// Blocks of one size as one instance, in which a site serves another block's customers for `across`, and its optimum. The
/// blocks' optima add up, so that enumeration can price an instance of any size.
pub(crate) fn side_by_side(blocks: &[Instance], across: f64) -> (Instance, f64) {
    let size = blocks[0].sites();
    let fixed = blocks.iter().flat_map(Instance::fixed_costs).copied().collect();
    let rows = blocks.iter().enumerate().flat_map(|(number, block)| {
        block.rows().map(move |row| {
            let mut whole = vec![across; blocks.len() * size];
            whole[number * size..][..size].copy_from_slice(row);
            whole
        })
    });
    (Instance::from_rows(fixed, rows).unwrap(), blocks.iter().map(optimum).sum())
}

/// What `optimal` promises.
pub(crate) fn is_optimal(instance: &Instance, cost: f64, optimum: f64) -> bool {
    let is_whole = |cost: &f64| cost.is_infinite() || cost.fract() == 0.0;
    let is_exact = optimum.abs() < 1e12 && instance.rows().flatten().chain(instance.fixed_costs()).all(is_whole);
    cost == optimum || (!is_exact && cost - optimum <= 1e-9 * cost.abs())
}
