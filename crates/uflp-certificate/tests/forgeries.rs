//! Certificates written by hand, honest and forged.

use uflp_certificate::{Checker, Error, Problem, Row, State};

/// Three sites that cost 2 each, and three customers in a ring, each of whom two of the sites serve for nothing. The optimum
/// is 4, and the linear relaxation gives 3.
fn ring(customer: usize, site: Option<usize>) -> f64 {
    if site.is_some_and(|site| site != customer) { 0.0 } else { f64::INFINITY }
}

const LEAF: &[u8] = &[0];
const ONES: &[u8] = &[3, 0, 1, 1, 1, 1];
/// The first site is branched on. If it opens, the first customer needs another; if not, the other two each need their own.
const HONEST: [&[u8]; 6] = [ONES, &[1, 0], &[3, 0, 1, 2, 0, 0], LEAF, &[3, 0, 1, 0, 2, 2], LEAF];

fn sealed(rows: u8, steps: &[&[u8]]) -> Vec<u8> {
    let mut bytes = [b"TSA-CERT", &[1, 3, 3, rows, 0][..], &steps.concat(), &[2, 0, 1]].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn bound(problem: &Problem<'_>, steps: &[&[u8]]) -> Result<f64, Error> {
    Ok(Checker::new(problem)?.check(&sealed(problem.rows.len() as u8, steps)[..])?.lower_bound)
}

fn problem() -> Problem<'static> {
    Problem::new(vec![2.0; 3], 3, &ring)
}

#[test]
fn a_branching_proves_what_the_relaxation_cannot() {
    assert_eq!([&[LEAF][..], &[ONES, LEAF], &HONEST].map(|steps| bound(&problem(), steps).unwrap()), [0.0, 3.0, 4.0]);
    let problem = problem();
    let checker = Checker::new(&problem).unwrap();
    let plans = [&[0, 1][..], &[0, 1, 2], &[0], &[0, 0], &[0, 7]];
    assert_eq!(plans.map(|plan| checker.proving_bound(plan)), [Some(4.0), Some(6.0), None, None, None]);
}

#[test]
fn a_leaf_that_is_left_out_is_an_error() {
    assert!(matches!(bound(&problem(), &HONEST[..4]), Err(Error::Damaged { .. })));
    assert_eq!(bound(&problem(), &[&HONEST[..4], &[LEAF]].concat()).unwrap(), 3.0);
}

#[test]
fn no_multipliers_give_more_than_the_optimum() {
    for number in 0..6_u8.pow(3) {
        let changed = [3, 0, 1, number % 6, number / 6 % 6, number / 36];
        let coarse = [4, 0, changed[3], 0, changed[4], 0, changed[5], 0];
        assert!(bound(&problem(), &[&changed, LEAF]).unwrap() <= 3.0);
        assert_eq!(bound(&problem(), &[&changed, LEAF]).unwrap(), bound(&problem(), &[&coarse, LEAF]).unwrap());
        assert!(bound(&problem(), &[&HONEST[..2], &[&changed], &HONEST[3..]].concat()).unwrap() <= 4.0);
    }
}

#[test]
fn a_site_that_is_fixed_without_cause_costs_the_bound() {
    // With all three fixed open, the one plan left costs 6.
    assert_eq!(bound(&problem(), &[ONES, &[2, 1], &[2, 3], &[2, 5], LEAF]).unwrap(), 3.0);
}

#[test]
fn a_cost_that_is_lowered_afterwards_lowers_the_bound() {
    let cheaper = |customer, site| if site == Some(0) { 0.0 } else { ring(customer, site) };
    assert!(bound(&Problem::new(vec![2.0; 3], 3, &cheaper), &HONEST).unwrap() <= 2.0);
    assert!(bound(&Problem::new(vec![2.0, 0.5, 2.0], 3, &ring), &HONEST).unwrap() <= 2.5);
}

#[test]
fn the_rules_count_and_a_ray_needs_a_contradiction() {
    let mut problem = problem();
    problem.states[2] = State::Open;
    problem.count = 3..=3;
    assert_eq!(bound(&problem, &[LEAF]).unwrap(), 6.0);

    // At most one of each two sites opens, which with two open is a contradiction that no one row shows.
    let mut problem = self::problem();
    problem.rows = (0..3).map(|site| Row { terms: vec![(site, 1), ((site + 1) % 3, 1)], limits: 0..=1 }).collect();
    let ray = [&[5][..], &1_f64.to_le_bytes().repeat(3)].concat();
    assert_eq!(bound(&problem, &[&ray, LEAF]).unwrap(), 0.0);
    problem.count = 2..=3;
    assert_eq!(bound(&problem, &[&ray, LEAF]).unwrap(), f64::INFINITY);
}

#[test]
fn any_damage_is_an_error() {
    let (problem, bytes) = (problem(), sealed(0, &HONEST));
    let mut checker = Checker::new(&problem).unwrap();
    for at in 0..bytes.len() {
        assert!(checker.check(&bytes[..at]).is_err());
        for bit in 0..8 {
            let mut damaged = bytes.clone();
            damaged[at] ^= 1 << bit;
            assert!(checker.check(&damaged[..]).is_err());
        }
    }
    assert!(checker.check(&[&bytes[..], &[0]].concat()[..]).is_err());
    let endless = std::io::Read::chain(&bytes[..13], std::io::repeat(1));
    assert!(checker.check(endless).is_err());
}
