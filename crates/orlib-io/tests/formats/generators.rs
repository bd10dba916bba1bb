//! The generators keep to their families, and never change.

use orlib_io::Format;
use orlib_io::generate::{Class, Family, GenerateError, generate};
use uflp_core::Instance;

use crate::text_of;

const EUCLIDEAN: Family = Family::Euclidean { fixed_cost: 3000.0 };

fn extremes<'a>(costs: impl IntoIterator<Item = &'a f64>) -> (f64, f64) {
    costs.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &cost| (low.min(cost), high.max(cost)))
}

fn is_symmetric(instance: &Instance) -> bool {
    let places = instance.sites().min(instance.customers());
    (0..places).all(|a| (0..a).all(|b| instance.service_costs(a)[b] == instance.service_costs(b)[a]))
}

#[test]
fn seeded_instances_never_change() {
    let cases = [
        (EUCLIDEAN, "1 3000 0 4980\n2 3000 4980 0\n3 3000 4523 1240"),
        (
            Family::KoerkelGhosh { symmetric: true, class: Class::A },
            "1 159 1812 1747\n2 199 1747 1746\n3 152 1100 1184",
        ),
        (
            Family::KoerkelGhosh { symmetric: false, class: Class::C },
            "1 19869 1812 1746\n2 15234 1747 1184\n3 10966 1100 1591",
        ),
        (Family::MStar, "1 1 39.8842 6.7238\n2 6 14.006 9.895\n3 1.126 39.8487 6.1873"),
    ];
    for (family, rows) in cases {
        let text = text_of(&generate(family, 3, 2, 1).unwrap(), Format::Simple);
        assert_eq!(text, format!("FILE: uflp-3x2\n3 2 0\n{rows}\n"));
        assert_ne!(generate(family, 3, 2, 1), generate(family, 3, 2, 2));
    }
}

#[test]
fn euclidean_costs_are_distances() {
    let instance = generate(EUCLIDEAN, 60, 90, 3).unwrap();
    let distance = |a: usize, b: usize| instance.service_costs(a)[b];
    assert!(is_symmetric(&instance) && (0..60).all(|place| distance(place, place) == 0.0));
    assert!((0..90).all(|a| (0..60).all(|b| distance(a, b) <= distance(a, 0) + distance(0, b) + 1.0)));
    // Two points of a square lie 0.5214 sides apart on average.
    let mean = instance.rows().flatten().sum::<f64>() / 5400.0;
    assert!((mean / 7000.0 - 0.5214).abs() < 0.05, "{mean}");
}

#[test]
fn koerkel_ghosh_has_its_ranges_and_symmetry() {
    for (class, least) in [(Class::A, 100.0), (Class::B, 1000.0), (Class::C, 10_000.0)] {
        for (symmetric, sites, customers) in [(true, 150, 150), (true, 120, 200), (true, 200, 120), (false, 150, 150)] {
            let instance = generate(Family::KoerkelGhosh { symmetric, class }, sites, customers, 5).unwrap();
            assert_eq!(is_symmetric(&instance), symmetric);
            assert_eq!(extremes(instance.rows().flatten()), (1000.0, 2000.0));
            let (low, high) = extremes(instance.fixed_costs());
            assert!((least..1.1 * least).contains(&low) && (1.9 * least..=2.0 * least).contains(&high));
        }
    }
}

#[test]
fn m_star_has_the_published_ranges_and_charges_for_good_sites() {
    for (size, fixed, service) in [(100, (50.0, 300.0), (2.0, 50.0)), (500, (100.0, 600.0), (0.5, 25.0))] {
        let instance = generate(Family::MStar, size, size, 9).unwrap();
        assert_eq!(extremes(instance.fixed_costs()), fixed);
        let (low, high) = extremes(instance.rows().flatten());
        assert!((service.0..1.02 * service.0).contains(&low) && (0.98 * service.1..=service.1).contains(&high));

        let totals: Vec<f64> = (0..size).map(|site| instance.rows().map(|row| row[site]).sum()).collect();
        let mut sites: Vec<usize> = (0..size).collect();
        sites.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
        assert!(sites.is_sorted_by_key(|&site| instance.fixed_costs()[site]));
    }
}

#[test]
fn any_size_within_the_limits_works() {
    for family in [EUCLIDEAN, Family::KoerkelGhosh { symmetric: true, class: Class::B }, Family::MStar] {
        for size in [(1, 1), (1, 9), (9, 1)] {
            let instance = generate(family, size.0, size.1, 0).unwrap();
            assert_eq!((instance.sites(), instance.customers()), size);
        }
        for (sites, customers) in [(0, 1), (1, 0), (50_000, 50_000), (usize::MAX, usize::MAX)] {
            assert!(matches!(generate(family, sites, customers, 0), Err(GenerateError::Invalid(_))));
        }
    }
}
