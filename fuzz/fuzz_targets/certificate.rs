//! Any steps, given a header and a checksum, are refused with a printable message or vouch for no more than the optimum. The
//! first byte chooses a small problem.
#![no_main]

use uflp_certificate::{Checker, Problem, Row};

const SITES: usize = 5;
const CUSTOMERS: usize = 4;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, rest)) = bytes.split_first() else { return };
    let has = |bit: u8| choice >> bit & 1 == 1;
    // Quarters add up exactly.
    let cost = |customer: usize, site: Option<usize>| match site {
        Some(site) if !(has(0) && site == customer) => {
            ((7 * customer + 3) * (site + 2) % 11) as f64 / if has(1) { 4.0 } else { 1.0 }
        }
        None if has(2) => 6.0,
        _ => f64::INFINITY,
    };
    let mut problem = Problem::new(vec![3.0, if has(3) { -2.0 } else { 5.0 }, 4.0, 2.0, 6.0], CUSTOMERS, &cost);
    problem.count = if has(4) { 2..=3 } else { 0..=SITES };
    problem.rows.extend(has(5).then(|| Row { terms: vec![(0, 3), (1, -2), (3, 5), (4, 1)], limits: 1..=4 }));
    let plans = (0..1 << SITES).map(|mask| (0..SITES).filter(|site| mask >> site & 1 == 1).collect::<Vec<_>>());
    let keeps = |row: &Row, open: &[usize]| {
        row.limits.contains(&row.terms.iter().filter(|it| open.contains(&it.0)).map(|it| it.1).sum())
    };
    let plans =
        plans.filter(|open| problem.count.contains(&open.len()) && problem.rows.iter().all(|row| keeps(row, open)));
    let price = |open: Vec<usize>| {
        let paid = |customer| open.iter().map(|&site| cost(customer, Some(site))).fold(cost(customer, None), f64::min);
        open.iter().map(|&site| problem.fixed_costs[site]).chain((0..CUSTOMERS).map(paid)).sum()
    };
    let optimum = plans.map(price).fold(f64::INFINITY, f64::min);

    let mut certificate =
        [b"TSA-CERT", &[1, SITES as u8, CUSTOMERS as u8, problem.rows.len() as u8][..], rest].concat();
    certificate.extend(crc32fast::hash(&certificate).to_le_bytes());
    match Checker::new(&problem).unwrap().check(&certificate[..]) {
        Ok(verified) => assert!(verified.lower_bound <= optimum),
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});
