//! Whole solves on a table in factors, as roads give it, against the same lengths as a matrix.

use tsa_engine::Random;
use uflp_core::{HubTable, Metric, Model, Objective, Pairs};

use super::settings;
use crate::{Algorithm, Control, Status, solve_model};

const HUBS_A_SIDE: usize = 8;
const SPACING: f64 = 100.0;

/// Places in a square with a grid of hubs. A customer leaves by the four around it, and has direct ways from near sites.
/// Each way is up to half as long again as its straight line, and each customer has a driveway of its own.
fn roads(sites: usize, customers: usize, random: &mut Random) -> [Pairs; 2] {
    let side = SPACING * (HUBS_A_SIDE - 1) as f64;
    let [sites, customers] =
        [sites, customers].map(|count| Vec::from_iter((0..count).map(|_| [(); 2].map(|()| side * random.unit()))));
    let hub = |index: usize| [index % HUBS_A_SIDE, index / HUBS_A_SIDE].map(|line| SPACING * line as f64);
    let line = |one: [f64; 2], other: [f64; 2]| (one[0] - other[0]).hypot(one[1] - other[1]);
    let driveways: Vec<f64> = customers.iter().map(|_| random.below(40) as f64).collect();
    let mut way = |one, other| (line(one, other) * (1.0 + 0.5 * random.unit())).round();

    let ends = (0..HUBS_A_SIDE * HUBS_A_SIDE).flat_map(|index| sites.iter().map(move |&site| (site, hub(index))));
    let rows: Vec<f64> = ends.map(|(site, hub)| way(site, hub)).collect();
    let (mut exits, mut direct, mut matrix) = (Vec::new(), Vec::new(), Vec::new());
    for (&customer, driveway) in customers.iter().zip(driveways) {
        let corner = (customer[0] / SPACING) as usize + HUBS_A_SIDE * (customer[1] / SPACING) as usize;
        let own_exits = [0, 1, HUBS_A_SIDE, HUBS_A_SIDE + 1]
            .map(|step| (corner + step, driveway + way(hub(corner + step), customer)));
        let near = sites.iter().enumerate().filter(|&(_, &site)| line(site, customer) < SPACING / 2.0);
        let own_direct: Vec<_> = near.map(|(index, &site)| (index, driveway + way(site, customer))).collect();
        let through_hubs = |site: usize| own_exits.map(|(hub, onward)| rows[hub * sites.len() + site] + onward);
        let mut row =
            Vec::from_iter((0..sites.len()).map(|site| through_hubs(site).into_iter().fold(f64::MAX, f64::min)));
        own_direct.iter().for_each(|&(site, length)| row[site] = row[site].min(length));
        matrix.extend(row.iter().map(|length| length / 10.0));
        exits.push(own_exits);
        direct.push(own_direct);
    }
    let straight = Pairs::from_points(Metric::Plane, &sites, &customers).unwrap();
    let in_factors = Pairs::from_hubs(HubTable { rows, exits, direct, scale: 10.0, straight }).unwrap();
    [in_factors, Pairs::from_matrix(sites.len(), matrix).unwrap()]
}

fn assert_same_optimum(both: &[Pairs; 2], fixed_cost: f64, question: impl Fn(Model) -> Model) {
    let [in_factors, whole] = both.clone().map(|pairs| {
        let weights: Vec<f64> = (0..pairs.customers()).map(|customer| (customer % 4) as f64).collect();
        let model = Model::new(vec![fixed_cost; pairs.sites()], pairs).unwrap();
        let model = question(model.with_weights(weights.clone()).unwrap().with_demands(weights).unwrap());
        solve_model(&model, &settings(Algorithm::Auto), Control::new()).unwrap().0
    });
    assert_eq!((in_factors.status, whole.status), (Status::Optimal, Status::Optimal));
    assert!((in_factors.cost - whole.cost).abs() <= 1e-9 * whole.cost, "{in_factors:?} and {whole:?}");
}

#[test]
fn every_question_has_the_optimum_of_the_matrix() {
    for seed in 0..3 {
        let both = roads(60, 500, &mut Random::new(seed));
        let open = |model: Model| model.with_open_limits(Some(5), Some(5));
        assert_same_optimum(&both, 300.0, |model| model);
        assert_same_optimum(&both, 0.0, open);
        assert_same_optimum(&both, 300.0, |model| model.with_max_distance(15.0).with_unserved_cost(20.0).unwrap());
        for objective in [Objective::Uncovered, Objective::Sites { cover_percent: 60.0 }] {
            let covering = |model: Model| model.with_max_distance(15.0).with_objective(objective).unwrap();
            assert_same_optimum(&both, 0.0, |model| covering(model).with_open_limits(None, Some(12)));
        }
        assert_same_optimum(&both, 0.0, |model| open(model).with_objective(Objective::Farthest).unwrap());
    }
}

/// With so few sites open, the customers' lists are so long that the customers are merged first.
#[test]
fn merging_the_customers_keeps_the_optimum_of_the_matrix() {
    let both = roads(300, 25_000, &mut Random::new(3));
    assert_same_optimum(&both, 0.0, |model| model.with_open_limits(Some(2), Some(2)));
}
