//! The expected values are those of SciPy 1.17 (`mannwhitneyu`, `friedmanchisquare`) and NumPy, with their defaults.

use super::*;

/// `[(i * step) % modulus + offset for i in range(count)]`
fn sample(step: usize, modulus: usize, count: usize, offset: f64) -> Vec<f64> {
    (0..count).map(|i| (i * step % modulus) as f64 + offset).collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-9 * expected.abs();
    assert!(found.iter().zip(expected).all(is_close), "{found:?} is not {expected:?}");
}

#[test]
fn the_rank_sum_test_agrees_with_scipy() {
    let cases = [
        (sample(7, 11, 30, 0.0), sample(5, 13, 30, 1.0), 336.0, 0.09233934864357775),
        (sample(7, 31, 30, 0.0), sample(5, 31, 25, 6.5), 221.0, 0.009469456932372493),
        (sample(1, 99, 9, 0.0), sample(1, 99, 9, 20.0), 0.0, 0.00041229480206169127),
        // Small and without ties, so exact.
        (vec![1.0, 4.0, 6.0], vec![2.0, 3.0, 5.0, 7.0, 8.0], 5.0, 0.5714285714285714),
        (sample(3, 17, 8, 0.0), sample(7, 41, 40, 0.5), 50.0, 0.0014225664001637699),
        (vec![1.0], vec![2.0], 0.0, 1.0),
        // Small with ties, and constant samples.
        (vec![1.0, 2.0, 2.0], vec![2.0, 3.0, 3.0, 4.0], 1.0, 0.0954832320975473),
        (vec![5.0; 30], vec![6.0; 30], 0.0, 1.685298194892643e-14),
        (vec![5.0; 30], [vec![5.0; 29], vec![6.0]].concat(), 435.0, 0.33371069574356604),
        (vec![5.0; 30], vec![5.0; 30], 450.0, 1.0),
    ];
    for (first, second, u, p) in cases {
        let (forward, backward) = (rank_sum(&first, &second), rank_sum(&second, &first));
        let pairs = first.iter().flat_map(|a| second.iter().map(move |b| f64::from(a < b) + f64::from(a == b) / 2.0));
        let a12 = pairs.sum::<f64>() / (first.len() * second.len()) as f64;
        assert_close(&[forward.u, forward.p, backward.p, forward.a12, backward.a12], &[u, p, p, a12, 1.0 - a12]);
    }
}

#[test]
fn friedman_agrees_with_scipy() {
    let untied = [[1.0, 2.0, 3.0], [2.0, 3.0, 1.0], [1.0, 3.0, 2.0], [1.0, 2.0, 3.0], [1.0, 3.0, 2.0]];
    let test = friedman(&untied.map(Vec::from)).unwrap();
    assert_close(&[test.chi_squared, test.p], &[5.2, 0.0742735782143338]);
    assert_close(&test.mean_ranks, &[1.2, 2.6, 2.2]);

    let tied = [[1, 1, 3, 4], [2, 2, 2, 2], [1, 3, 2, 3], [5, 6, 9, 7], [0, 1, 1, 1]];
    let test = friedman(&tied.map(|row| row.map(f64::from).to_vec())).unwrap();
    assert_close(&[test.chi_squared, test.p], &[8.205882352941174, 0.04194295850948351]);
    assert_close(&test.mean_ranks, &[1.4, 2.5, 2.9, 3.2]);
}

#[test]
fn friedman_finds_no_difference_among_equals() {
    // SciPy divides zero by zero here.
    let test = friedman(&[vec![7.0; 3], vec![9.0; 3]]).unwrap();
    assert_eq!((test.chi_squared, test.p, test.mean_ranks), (0.0, 1.0, vec![2.0; 3]));
    assert!(friedman(&[]).is_none() && friedman(&[vec![1.0]]).is_none());
}

#[test]
fn holm_steps_down_stays_in_order_and_stops_at_one() {
    assert_close(&holm(&[0.01, 0.04, 0.03, 0.005]), &[0.03, 0.06, 0.06, 0.02]);
    assert_close(&holm(&[0.6, 0.7, 0.02, 0.02]), &[1.0, 1.0, 0.08, 0.08]);
}

#[test]
fn descriptive_figures_agree_with_numpy() {
    let values = sorted(sample(7, 11, 30, 0.0));
    assert_close(&[mean(&values), standard_deviation(&values).unwrap()], &[5.066666666666666, 3.2369987518595416]);
    assert_close(&[0.25, 0.5, 0.75].map(|share| quantile(&values, share)), &[2.25, 5.0, 7.75]);
    let equal = [977_799.4; 30];
    assert_eq!(
        (mean(&equal), standard_deviation(&equal), standard_deviation(&equal[..1])),
        (977_799.4, Some(0.0), None)
    );
}
