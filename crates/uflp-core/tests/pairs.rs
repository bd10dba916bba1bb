//! The ways to find a customer's near sites, against a plain scan.

use proptest::prelude::*;
use uflp_core::{HubTable, Metric, Pairs, Reach, Solution};

/// On a coarse grid, so that many coincide or tie, from pole to pole and across the date line.
fn positions(most: usize) -> impl Strategy<Value = Vec<[f64; 2]>> {
    prop::collection::vec((-12..=12, -6..=6).prop_map(|(x, y)| [15.0 * f64::from(x), 15.0 * f64::from(y)]), 1..most)
}

/// Few different lengths, so that many tie, and some that are infinite.
fn tenths() -> impl Strategy<Value = f64> + Clone {
    (0..40).prop_map(|length| if length < 36 { f64::from(length) } else { f64::INFINITY })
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
    fn hubs_give_the_table_that_they_stand_for(
        (sites, rows) in (1..200_usize).prop_flat_map(|sites| (Just(sites), prop::collection::vec(tenths(), 4 * sites))),
        lists in prop::collection::vec([(); 2].map(|()| prop::collection::vec((any::<usize>(), tenths()), 0..5)), 1..9),
        (stride, count, limit) in (prop::sample::select(&[1, 3, 50][..]), 1..20_usize, tenths()),
    ) {
        let list = |side: usize, below: usize| lists.iter().map(move |it| it[side].iter().map(move |&(index, length)| (index % below, length)));
        let row = |(exits, direct)| {
            let mut row = vec![f64::INFINITY; sites];
            let through = |(hub, onward): (usize, f64)| rows[hub * sites..][..sites].iter().map(move |length| length + onward).enumerate();
            Iterator::flat_map(exits, through).chain(direct).for_each(|(site, length): (usize, f64)| row[site] = row[site].min(length / 10.0));
            row
        };
        let table = Pairs::from_matrix(sites, list(0, 4).zip(list(1, sites)).flat_map(row).collect()).unwrap();
        let line = |count: usize| Vec::from_iter((0..count).map(|place| [place as f64, 0.0]));
        let straight = Pairs::from_points(Metric::Plane, &line(sites), &line(lists.len())).unwrap();
        let hubs = Pairs::from_hubs(HubTable { rows: rows.clone(), exits: list(0, 4), direct: list(1, sites), scale: 10.0, straight }).unwrap();

        let members = Solution::from_open(sites, (0..sites).step_by(stride));
        let answers = |pairs: &Pairs, customer| {
            let (subset, mut found) = (pairs.among(&members), Reach::default());
            subset.within(customer, limit / 10.0, &mut found);
            let mut within: Vec<_> = found.iter().collect();
            within.sort_by_key(|&(site, _)| site);
            subset.nearest(customer, count, &mut found);
            (within, Vec::from_iter(found.iter()), Vec::from_iter((0..sites).map(|site| pairs.length(customer, site))))
        };
        // Each customer is a group of its own, and so keeps its lengths.
        let merged = hubs.merge_customers(&vec![1.0; lists.len()], lists.len(), 0.0).unwrap();
        for customer in 0..lists.len() {
            prop_assert_eq!(answers(&hubs, customer), answers(&table, customer));
            prop_assert_eq!(answers(&merged.pairs, merged.groups[customer] as usize), answers(&table, customer));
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
