use tsa_engine::Random;
use uflp_core::{CountRange, Metric, Model, Pairs, SiteRow, SiteRule, Sourcing};

use super::earnings::{Bid, Earnings};
use super::peaks::{self, Aim};
use super::pool::Prices;
use super::*;
use crate::bound::RowDuals;
use crate::{Status, solve_model, testing};

/// Where customers are drawn: the metric, a corner and the two sides.
#[derive(Clone, Copy)]
struct Region(Metric, [f64; 2], [f64; 2]);

const REGIONS: [Region; 6] = [
    Region(Metric::Plane, [-50.0, 20.0], [100.0, 60.0]),
    Region(Metric::Plane, [4e5, 5.9e6], [3000.0, 3000.0]),
    Region(Metric::Plane, [0.0, 7.0], [10.0, 0.0]),
    // Across the date line, around a pole, and everywhere.
    Region(Metric::Sphere, [172.0, -25.0], [16.0, 12.0]),
    Region(Metric::Sphere, [-180.0, 80.0], [360.0, 10.0]),
    Region(Metric::Sphere, [-180.0, -90.0], [360.0, 180.0]),
];

impl Region {
    fn at(self, shares: [f64; 2]) -> [f64; 2] {
        let [x, y] = [0, 1].map(|axis| self.1[axis] + shares[axis] * self.2[axis]);
        [if self.0 == Metric::Sphere && x > 180.0 { x - 360.0 } else { x }, y]
    }

    /// One time in four on a coarse lattice, so that places coincide and distances tie.
    fn draw(self, count: usize, random: &mut Random) -> Vec<[f64; 2]> {
        let steps = if random.chance(0.25) { 3.0 } else { 1e6 };
        (0..count).map(|_| self.at([(); 2].map(|()| (random.unit() * steps).round() / steps))).collect()
    }

    fn grid(self, steps: usize) -> Vec<[f64; 2]> {
        let share = |step: usize| step as f64 / steps as f64;
        (0..=steps).flat_map(|x| (0..=steps).map(move |y| self.at([share(x), share(y)]))).collect()
    }
}

struct Case {
    region: Region,
    customers: Vec<[f64; 2]>,
    existing: Vec<[f64; 2]>,
    problem: Anywhere,
}

/// With a count, a fixed cost or both, and perhaps with existing sites of which one may close.
fn case(seed: u64, customer_count: usize) -> Case {
    let (region, random) = (REGIONS[seed as usize % REGIONS.len()], &mut Random::new(seed));
    let (customers, existing) =
        (region.draw(customer_count, random), region.draw(random.below(5).saturating_sub(2), random));
    let demands: Vec<f64> = (0..customer_count).map(|_| [0.0, 1.0, 1.0, 1.0, 2.0, 3.5, 9.0][random.below(7)]).collect();
    let typical = region.0.distance(region.at([0.1; 2]), region.at([0.5; 2]));
    let fixed_cost = if random.chance(0.5) { 0.0 } else { 2.0 * typical * random.unit() };
    let fixed_costs = existing.iter().map(|_| typical * random.unit()).chain([fixed_cost]).collect();
    let pairs = Pairs::from_points(region.0, &[&existing[..], &customers[..1]].concat(), &customers).unwrap();
    let model =
        Model::new(fixed_costs, pairs).unwrap().with_weights(demands.clone()).unwrap().with_demands(demands).unwrap();
    let model = if random.chance(0.5) {
        model.with_site_rules(existing.iter().map(|_| SiteRule::Required).chain([SiteRule::Free]).collect())
    } else {
        let kept =
            SiteRow::new((0..existing.len()).map(|site| (site, 1.0)), existing.len() as f64 - 1.0..=f64::INFINITY);
        model.with_added_rows(vec![kept.unwrap()])
    };
    let (count, unlimited) = (1 + random.below(3), CountRange { fewest: 1, most: usize::MAX });
    let (open, most_new) = match random.below(3) {
        0 => (CountRange::exactly(existing.len() + count), usize::MAX),
        1 if fixed_cost > 0.0 => (unlimited, usize::MAX),
        _ => (unlimited, count),
    };
    let problem = Anywhere { model: model.unwrap(), existing: existing.len(), open, most_new };
    Case { region, customers, existing, problem }
}

fn solved(problem: &Anywhere, max_evaluations: u64, threads: usize) -> (Outcome, Vec<Spot>) {
    let limits = Settings { max_evaluations: Some(max_evaluations), time_limit: Some(1e6), ..Settings::default() };
    let Placed { spots, solved } =
        solve_anywhere(problem, &Settings { threads: Some(threads), ..limits }, Control::new());
    let ((outcome, plan), model) = (solved.unwrap(), problem.at(&spots));
    assert_eq!((model.check(&plan), model.cost(&plan)), (Ok(()), outcome.cost));
    (outcome, spots)
}

impl Case {
    /// What the customers in `members` cost from their best point, which is sought on ever finer grids.
    fn median_cost(&self, members: usize) -> f64 {
        let Region(metric, _, sides) = self.region;
        let members: Vec<usize> = (0..self.customers.len()).filter(|at| members >> at & 1 == 1).collect();
        let cost = |at: [f64; 2]| -> f64 {
            members.iter().map(|&it| self.problem.model.weight(it) * metric.distance(at, self.customers[it])).sum()
        };
        let best = |points: Vec<[f64; 2]>| {
            points.into_iter().map(|point| (cost(point), point)).min_by(|one, other| one.0.total_cmp(&other.0)).unwrap()
        };
        let mut found = best([self.region.grid(12), self.customers.clone()].concat());
        for level in 0..45 {
            let ([x, y], step) = (found.1, 0.7_f64.powi(level) / 12.0);
            let near = |index: i32| {
                [x + f64::from(index / 3 - 1) * step * sides[0], y + f64::from(index % 3 - 1) * step * sides[1]]
            };
            found = best((0..9).map(near).collect());
        }
        found.0
    }

    /// The cost of a plan that is within a hair of the optimum, over all ways to share out the customers.
    fn least_cost(&self) -> f64 {
        let (Anywhere { model, existing, open, most_new }, count) = (&self.problem, self.customers.len());
        let medians: Vec<f64> = (0..1 << count).map(|members| self.median_cost(members)).collect();
        let mut least = f64::INFINITY;
        for kept in 0_usize..1 << existing {
            let kept: Vec<usize> = (0..*existing).filter(|site| kept >> site & 1 == 1).collect();
            let may_close = usize::from(model.site_rules()[0] == SiteRule::Free);
            if kept.len() + may_close < *existing {
                continue;
            }
            let nearest =
                |at: usize| kept.iter().map(|&it| model.service_cost(at, Some(it))).fold(f64::INFINITY, f64::min);
            let fixed: f64 = kept.iter().map(|&site| model.fixed_costs()[site]).sum();
            // What each set of customers costs with the new sites so far.
            let mut costs: Vec<f64> = (0..1_usize << count)
                .map(|members| (0..count).filter(|at| members >> at & 1 == 1).map(nearest).sum())
                .collect();
            for new in 0..=count.max(5).min(*most_new) {
                if open.contains(kept.len() + new) {
                    least = least.min(fixed + new as f64 * self.problem.fixed_cost() + costs[(1 << count) - 1]);
                }
                let with_one_more = |all: usize| {
                    (0..=all)
                        .filter(|part| part & !all == 0)
                        .map(|part| medians[part] + costs[all - part])
                        .fold(f64::MAX, f64::min)
                };
                costs = (0..1 << count).map(with_one_more).collect();
            }
        }
        least
    }
}

#[test]
fn no_way_to_share_out_the_customers_beats_the_bound_or_a_proof() {
    let mut proofs = 0;
    for seed in 0..150 {
        let case = case(seed, 1 + seed as usize % 7);
        let (least, (outcome, _)) = (case.least_cost(), solved(&case.problem, 600, 1));
        assert!(outcome.lower_bound.unwrap() <= least * (1.0 + 1e-12) + 1e-10, "seed {seed}: {outcome:?} and {least}");
        let tolerance = if outcome.status == Status::Optimal { 1e-9 } else { 1e-6 };
        assert!(outcome.cost <= least * (1.0 + tolerance) + 1e-10, "seed {seed}: {outcome:?} and {least}");
        proofs += usize::from(outcome.status == Status::Optimal);
    }
    assert!(proofs > 120, "{proofs}");
}

/// A solve holds its bound to its own plan's cost, which would hide one that is too high.
#[test]
fn any_prices_give_a_bound() {
    let mut telling = 0;
    for seed in 0..90 {
        let (case, random) = (case(seed, 5), &mut Random::new(seed));
        let (problem, least) = (&case.problem, case.least_cost());
        let model = problem.at(problem.stated_spots());
        for _ in 0..8 {
            let length = 3.0 * random.unit() * least / problem.model.total_demand().max(1.0);
            let multipliers = (0..5).map(|at| model.weight(at) * length * (0.8 + 0.4 * random.unit())).collect();
            let dual = if random.chance(0.5) { 0.0 } else { length * (random.unit() - 0.5) };
            let rows = RowDuals::of_count(0.0, model.opening_rules()).converted(|_| dual);
            let prices = Prices { multipliers, rows, level: least * random.unit() };
            let bound = prices.bound(problem, least, 0.01 * least + 1e-9, &mut 0, &testing::never()).unwrap().bound;
            assert!(bound <= least * (1.0 + 1e-12) + 1e-10, "seed {seed}: {bound} and {least}");
            telling += usize::from(bound > 0.8 * least);
        }
    }
    assert!(telling > 40, "{telling}");
}

#[test]
fn a_fixed_cost_that_every_plan_pays_does_not_widen_the_tolerance() {
    for seed in 0..12 {
        let mut problem = case(6 * seed, 12).problem;
        let model = problem.model.with_last_sites_at(0, problem.stated_spots()).unwrap();
        let weights: Vec<f64> = (0..12).map(|at| model.weight(at)).collect();
        let costs = [0.0, 1e10].map(|fixed_cost| {
            let model =
                Model::new(vec![fixed_cost], model.pairs().clone()).unwrap().with_weights(weights.clone()).unwrap();
            problem = Anywhere { model, existing: 0, open: CountRange::exactly(3), most_new: usize::MAX };
            solved(&problem, 600, 1).0.cost - 3.0 * fixed_cost
        });
        assert!((costs[0] - costs[1]).abs() < 0.01, "seed {seed}: {costs:?}");
    }
}

#[test]
fn no_plan_on_a_fine_grid_beats_the_bound_with_or_without_capacities() {
    for seed in 0..36 {
        let Case { region, customers, existing, mut problem } = case(1000 + seed, 14);
        let sourcing = [None, Some(Sourcing::Split), Some(Sourcing::Single)][seed as usize / 6 % 3];
        if let Some(sourcing) = sourcing {
            let sites = problem.open.most.min(problem.most_new.saturating_add(existing.len())).min(4);
            let capacity =
                problem.model.total_demand() / sites as f64 + if sourcing == Sourcing::Split { 0.5 } else { 9.0 };
            problem.model = problem.model.with_capacities(vec![capacity; existing.len() + 1], sourcing).unwrap();
        }
        let grid: Vec<Spot> = [region.grid(24), customers].concat().into_iter().map(|it| region.0.spot(it)).collect();
        let settings = Settings { max_evaluations: Some(32), gap: Some(0.5), ..Settings::default() };
        let on_grid = solve_model(&problem.at(&grid), &settings, Control::new()).unwrap().0.cost;
        let (outcome, _) = solved(&problem, 150, 1);
        assert!(outcome.lower_bound.unwrap() <= on_grid * (1.0 + 1e-12), "seed {seed}: {outcome:?} and {on_grid}");
        assert!(outcome.cost <= on_grid * 1.001, "seed {seed}: {outcome:?} and {on_grid}");
    }
}

#[test]
fn no_point_earns_more_than_the_ceiling() {
    for seed in 0..120 {
        let (Case { region, customers, problem, .. }, random) = (case(seed, 25), &mut Random::new(seed));
        let capacity = if seed % 4 == 0 { 6.0 } else { f64::INFINITY };
        let model =
            problem.model.clone().with_capacities(vec![capacity; problem.existing + 1], Sourcing::Split).unwrap();
        let reach = region.0.distance(region.at([0.0; 2]), region.at([0.5, 1.0])) * [0.1, 0.4, 1.5][random.below(3)];
        let multipliers: Vec<f64> = (0..25).map(|at| model.weight(at) * reach * random.unit()).collect();
        let earned = |multipliers: &[f64], point: [f64; 2]| {
            let gain = |at: usize| multipliers[at] - model.weight(at) * region.0.distance(point, customers[at]);
            let mut bids: Vec<Bid> = (0..25).map(|at| Bid { gain: gain(at), demand: model.demand(at) }).collect();
            bids.retain(|bid| bid.gain > 0.0);
            Earnings::of(&mut bids, capacity).total
        };
        let points = [region.grid(60), customers.clone()].concat();
        let highest = |multipliers: &[f64]| points.iter().map(|&point| earned(multipliers, point)).fold(0.0, f64::max);
        // Just under the highest peak, a cell that is wrongly passed over shows.
        let level = highest(&multipliers) * [0.5, 0.9999][seed as usize % 2];
        let aim = Aim { level, slack: 1e-6 * level, work: u64::MAX };
        let levelled = peaks::level(&model, problem.space(), &multipliers, aim, &testing::never()).unwrap();
        assert!(highest(&levelled.multipliers) <= levelled.ceiling, "seed {seed}");
        assert!(levelled.ceiling <= level * (1.0 + 2e-6) && !levelled.peaks.is_empty(), "seed {seed}");
    }
}

#[test]
fn a_site_earns_from_the_best_bids_that_fit() {
    let mut bids = [(8.0, 4.0), (9.0, 3.0), (1.0, 0.0), (5.0, 5.0)].map(|(gain, demand)| Bid { gain, demand });
    assert_eq!([2.0, 5.0, 7.0, 20.0].map(|capacity| Earnings::of(&mut bids, capacity).total), [7.0, 14.0, 18.0, 23.0]);
}

#[test]
fn merged_customers_give_a_bound_for_the_real_ones_on_any_number_of_threads() {
    let (region, random) = (REGIONS[3], &mut Random::new(5));
    let customers: Vec<[f64; 2]> = (0..4500).map(|_| region.at([random.unit(), random.unit()])).collect();
    let model = Model::new(vec![0.0], Pairs::from_points(region.0, &customers[..1], &customers).unwrap()).unwrap();
    let problem = Anywhere { model, existing: 0, open: CountRange::exactly(6), most_new: usize::MAX };
    let [(one, spots), (other, other_spots)] = [1, 3].map(|threads| solved(&problem, 60, threads));
    assert_eq!((one.cost, one.lower_bound, spots), (other.cost, other.lower_bound, other_spots));
    assert!((1e-9..5.0).contains(&one.gap_percent().unwrap()), "{one:?}");
}
