//! Linear rules on sites, and the deltas of a model, against their definitions.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use uflp_core::{Evaluator, Instance, Metric, Model, ModelError, Move, Objective, Pairs, SiteRow, Solution, State};

const SITES: usize = 6;
const INFINITY: f64 = f64::INFINITY;

/// Coefficients and limits as whole numbers of a unit, so that the test can add them up exactly.
#[derive(Debug, Clone)]
struct Row {
    coefficients: [i32; SITES],
    lower: i32,
    width: i32,
    unit: f64,
}

impl Row {
    fn built(&self) -> SiteRow {
        let real = |number: i32| f64::from(number) * self.unit;
        SiteRow::new(
            self.coefficients.map(real).into_iter().enumerate(),
            real(self.lower)..=real(self.lower + self.width),
        )
        .unwrap()
    }

    fn is_kept_by(&self, plan: &Solution) -> bool {
        (self.lower..=self.lower + self.width).contains(&plan.open_sites().map(|site| self.coefficients[site]).sum())
    }
}

fn rows() -> impl Strategy<Value = Vec<Row>> {
    let unit = prop::sample::select(&[1.0, 0.1, 1.0 / 3.0, 1e-30, 7e20][..]);
    let row = (prop::array::uniform6(-3..7), -3..6, 0..14, unit);
    prop::collection::vec(
        row.prop_map(|(coefficients, lower, width, unit)| Row { coefficients, lower, width, unit }),
        0..3,
    )
}

/// A map with whole distances, and one of the ways in which a customer may be left out.
fn maps() -> impl Strategy<Value = Model> {
    let points = |count| prop::collection::vec(prop::array::uniform2((0..40).prop_map(f64::from)), count);
    (points(SITES), points(9), 0..4_usize).prop_map(|(sites, customers, variant)| {
        let weights: Vec<f64> = (0..9).map(|customer| f64::from(customer % 3)).collect();
        let pairs = Pairs::from_points(Metric::PlaneRoundedDown, &sites, &customers).unwrap();
        let model = Model::new(vec![7.0; SITES], pairs).unwrap().with_weights(weights.clone()).unwrap();
        let near = model.clone().with_demands(weights).unwrap().with_max_distance(20.0);
        let priced = near.clone().with_unserved_cost(15.0).unwrap();
        [model, near.clone(), priced, near.with_objective(Objective::Uncovered).unwrap()][variant].clone()
    })
}

fn plans() -> impl Iterator<Item = Solution> {
    (0..1 << SITES).map(|mask| Solution::from_open(SITES, (0..SITES).filter(|site| mask >> site & 1 == 1)))
}

fn plain() -> Model {
    Instance::new(vec![1.0; SITES], vec![1.0; SITES]).unwrap().into()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_set_is_allowed_exactly_if_its_sums_are_within_the_limits(rows in rows()) {
        let model = plain().with_added_rows(rows.iter().map(Row::built).collect()).unwrap();
        let instance = model.to_instance().unwrap();
        let mut evaluator = Evaluator::new(&instance);
        for plan in plans().skip(1) {
            let is_allowed = rows.iter().all(|row| row.is_kept_by(&plan));
            let costs = [model.cheapest_cost(&plan), instance.cost(&plan), evaluator.cost(plan.words())];
            prop_assert_eq!(costs.map(f64::is_finite), [is_allowed; 3]);
        }
    }

    #[test]
    fn the_deltas_of_a_model_equal_full_evaluation(map in maps(), rows in rows(), picks: [usize; 8]) {
        let model = map.clone().with_added_rows(rows.iter().map(Row::built).collect()).unwrap();
        let value = |model: &Model, plan: &Solution| {
            let plan = model.cheapest_plan(plan.clone());
            if model.check(&plan).is_ok() { model.value(&plan) } else { INFINITY }
        };
        let mut state = State::of_model(&model, Solution::from_open(SITES, [0, 3])).unwrap();
        for pick in picks {
            let plan = state.solution().clone();
            prop_assert_eq!(state.cost(), value(&model, &plan));
            let toggle = |site| if plan.is_open(site) { Move::Close(site) } else { Move::Open(site) };
            let (deltas, unruled) = (state.toggle_deltas(), state.toggle_deltas_ignoring_rules());
            for site in 0..SITES {
                let mut next = plan.clone();
                next.set(site, !plan.is_open(site));
                let delta = |model| if value(model, &next) == INFINITY { INFINITY } else { value(model, &next) - value(model, &plan) };
                prop_assert_eq!([deltas[site], state.delta(toggle(site))], [delta(&model); 2]);
                prop_assert!(plan.open_count() * next.open_count() == 0 || unruled[site] == delta(&map));
                if model.opening_rules().check(&plan).is_ok() {
                    prop_assert_eq!(state.obstacle(toggle(site)), model.opening_rules().check(&next).err());
                }
            }
            let (open, close) = (pick % SITES, pick / SITES % SITES);
            state.apply(if !plan.is_open(open) && plan.is_open(close) { Move::Swap { open, close } } else { toggle(open) });
        }
    }

    #[test]
    fn no_allowed_set_is_larger_than_the_rows_imply(limited in prop::collection::vec((prop::array::uniform6(0..4), 0..5), 1..4)) {
        let row = |&(coefficients, width): &([i32; SITES], i32)| Row { coefficients, lower: 0, width, unit: 1.0 }.built();
        let model = plain().with_added_rows(limited.iter().map(row).collect()).unwrap();
        let rules = model.opening_rules();
        let largest = plans().filter(|plan| rules.check(plan).is_ok()).map(|plan| plan.open_count()).max().unwrap_or(0);
        prop_assert!(rules.most_open() >= largest && (limited.len() > 1 || rules.most_open() == largest));
    }

    #[test]
    fn a_repair_finds_an_allowed_set_where_there_is_one(rows in rows(), most in 1..=SITES, start in 0..1_usize << SITES) {
        let model = plain().with_open_limits(None, Some(most)).with_added_rows(rows.iter().map(Row::built).collect()).unwrap();
        let (rules, start, mut draws) = (model.opening_rules(), plans().nth(start).unwrap(), 0_usize);
        let repaired = rules.repair(start.open_sites().collect(), |count| {
            draws = draws.wrapping_mul(48_271).wrapping_add(11) % 2_147_483_647;
            draws % count
        });
        let repaired = Solution::from_open(SITES, repaired);
        prop_assert!((1..=most).contains(&repaired.open_count()) && (rules.check(&start).is_err() || repaired == start));
        prop_assert_eq!(rules.check(&repaired).is_ok(), plans().any(|plan| rules.check(&plan).is_ok()));
    }
}

#[test]
fn a_stand_in_for_never_does_not_round_a_budget_away() {
    let budget = SiteRow::new([(0, 1e30), (1, 0.1), (2, 0.2), (3, 0.2000001)], -INFINITY..=0.3).unwrap();
    let model = plain().with_added_rows(vec![budget]).unwrap();
    let allows = |open: &[usize]| model.cheapest_cost(&Solution::from_open(SITES, open.iter().copied())).is_finite();
    assert_eq!([&[0][..], &[1, 2], &[1, 3]].map(allows), [false, true, false]);
}

#[test]
fn a_bad_row_is_refused_with_its_site() {
    let row = |terms: &[(usize, f64)], limits| SiteRow::new(terms.iter().copied(), limits);
    assert!(matches!(row(&[(2, 1.0), (2, 1.0)], 0.0..=1.0), Err(ModelError::RowSite { site: 2, .. })));
    assert!(matches!(row(&[(1, f64::NAN)], 0.0..=1.0), Err(ModelError::RowCoefficient { site: 1, .. })));
    for limits in [2.0..=1.0, f64::NAN..=1.0, INFINITY..=INFINITY] {
        assert!(matches!(row(&[], limits), Err(ModelError::RowLimits { .. })));
    }
    let blurred = row(&[(0, 1.0), (1, 1.0), (2, 1e18)], 3.0..=1e18);
    assert!(matches!(blurred, Err(ModelError::RowRange { limit: 3.0, .. })));
    let beyond = row(&[(SITES, 1.0)], 0.0..=1.0).unwrap();
    assert!(matches!(plain().with_added_rows(vec![beyond]), Err(ModelError::RowSite { site: SITES, .. })));
}
