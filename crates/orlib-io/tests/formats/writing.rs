//! What the writers write, and what they refuse.

use orlib_io::{Format, WriteError, write_instance, write_solution};
use uflp_core::{Instance, SiteRule, Solution};

use crate::{text_of, tiny};

#[test]
fn benchmark_formats() {
    assert_eq!(text_of(&tiny(), Format::OrLibrary), "2 3\n3 7500\n3 0\n1\n1 9.5\n1\n2 8\n1\n7 -1\n");
    assert_eq!(text_of(&tiny(), Format::Simple), "FILE: uflp-2x3\n2 3 0\n1 7500 1 2 7\n2 0 9.5 8 -1\n");
}

#[test]
fn benchmark_formats_refuse_every_rule() {
    let ruled = [
        (tiny().with_site_rules(vec![SiteRule::Free, SiteRule::Required]).unwrap(), "required sites"),
        (tiny().with_site_rules(vec![SiteRule::Excluded, SiteRule::Free]).unwrap(), "excluded sites"),
        (tiny().with_min_open(2), "number of open sites"),
        (tiny().with_max_open(1), "number of open sites"),
        (Instance::new(vec![1.0, 1.0], vec![1.0, f64::INFINITY]).unwrap(), "cannot be served"),
    ];
    for (instance, rule) in ruled {
        for format in [Format::OrLibrary, Format::Simple] {
            let mut text = Vec::new();
            let error = write_instance(&mut text, &instance, format).unwrap_err();
            assert!(error.to_string().contains(rule) && text.is_empty(), "{error}");
        }
    }
}

#[test]
fn a_full_disk_is_reported() {
    for format in [Format::OrLibrary, Format::Simple, Format::Mps, Format::Lp] {
        assert!(matches!(write_instance(&mut [0; 8][..], &tiny(), format), Err(WriteError::Io(_))));
    }
}

#[test]
fn a_solution_file_holds_the_plan_or_is_refused() {
    let written = |instance: &Instance, open: &[usize]| {
        let mut text = Vec::new();
        let solution = Solution::from_open(2, open.iter().copied());
        write_solution(&mut text, instance, &solution).map(|()| String::from_utf8(text).unwrap())
    };
    assert_eq!(written(&tiny(), &[0, 1]).unwrap(), "0 0 1 7502\n");
    assert!(matches!(written(&tiny(), &[]), Err(WriteError::BrokenRule(_))));

    let with_idle_site = |fixed_cost| Instance::new(vec![3.0, fixed_cost], vec![1.0, 2.0]).unwrap();
    assert_eq!(written(&with_idle_site(0.0), &[0, 1]).unwrap(), "0 4\n");
    for instance in [with_idle_site(5.0), with_idle_site(0.0).with_min_open(2)] {
        assert!(matches!(written(&instance, &[0, 1]), Err(WriteError::IdleSites { count: 1 })));
    }
}
