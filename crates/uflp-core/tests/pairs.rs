//! The ways to find a customer's near sites, against a plain scan.

use proptest::prelude::*;
use uflp_core::{Metric, Pairs, Reach, Solution};

/// On a coarse grid, so that many coincide or tie, from pole to pole and across the date line.
fn positions(most: usize) -> impl Strategy<Value = Vec<[f64; 2]>> {
    prop::collection::vec((-12..=12, -6..=6).prop_map(|(x, y)| [15.0 * f64::from(x), 15.0 * f64::from(y)]), 1..most)
}

proptest! {
    #[test]
    fn every_store_finds_what_a_scan_does(
        metric in prop::sample::select(&[Metric::Plane, Metric::PlaneRoundedDown, Metric::Sphere][..]),
        (sites, customers) in (positions(150), positions(6)),
        (zoom, members, count) in (prop::sample::select(&[1.0, 1e-3][..]), any::<u64>(), 1..20_usize),
    ) {
        let [sites, customers] = [sites, customers].map(|places| places.iter().map(|place| place.map(|it| it * zoom)).collect::<Vec<_>>());
        let rows: Vec<Vec<f64>> = customers.iter().map(|&to| sites.iter().map(|&from| metric.distance(from, to)).collect()).collect();
        let members = Solution::from_open(sites.len(), (0..sites.len()).filter(|site| members >> (site % 64) & 1 == 1));
        let stores = [
            Pairs::from_points(metric, &sites, &customers).unwrap(),
            Pairs::from_matrix(sites.len(), rows.concat()).unwrap(),
            Pairs::from_lists(sites.len(), rows.iter().map(|row| row.iter().copied().enumerate().rev())).unwrap(),
        ];
        for (pairs, (customer, row)) in stores.iter().flat_map(|pairs| rows.iter().enumerate().map(move |row| (pairs, row))) {
            let (subset, mut found) = (pairs.among(&members), Reach::default());
            let mut lengths: Vec<f64> = members.open_sites().map(|site| row[site]).collect();
            lengths.sort_by(f64::total_cmp);
            lengths.truncate(count);
            subset.nearest(customer, count, &mut found);
            prop_assert_eq!(&found.lengths, &lengths);
            prop_assert!(found.iter().all(|(site, length)| length == pairs.length(customer, site) && members.is_open(site)));

            let limit = row[count % row.len()];
            subset.within(customer, limit, &mut found);
            found.sites.sort_unstable();
            prop_assert!(found.sites.iter().map(|&site| site as usize).eq(members.open_sites().filter(|&site| row[site] <= limit)));
        }
    }

    #[test]
    fn merged_customers_keep_their_weight_and_their_centre(customers in positions(200), count in 1..40_usize) {
        let weights: Vec<f64> = (0..customers.len()).map(|customer| (customer % 5) as f64).collect();
        let pairs = Pairs::from_points(Metric::Plane, &[[0.0, 0.0], [500.0, 80.0]], &customers).unwrap();
        let merged = pairs.merge_customers(&weights, count, 0.0).unwrap();
        prop_assert!(merged.weights.len() <= count);
        for (group, &weight) in merged.weights.iter().enumerate() {
            let members = || (0..customers.len()).filter(|&customer| merged.groups[customer] as usize == group);
            let centre = [0, 1].map(|axis| members().map(|customer| weights[customer] * customers[customer][axis]).sum::<f64>() / weight);
            prop_assert_eq!(members().map(|customer| weights[customer]).sum::<f64>(), weight);
            prop_assert!(weight == 0.0 || (merged.pairs.length(group, 1) - Metric::Plane.distance([500.0, 80.0], centre)).abs() < 1e-9);
        }
    }
}
