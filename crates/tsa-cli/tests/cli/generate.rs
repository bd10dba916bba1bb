//! `tsa generate`.

use orlib_io::generate::{Class, Family, generate};

use crate::sandbox::Sandbox;

#[test]
fn flags_reach_the_generator() {
    let sandbox = Sandbox::new();
    for (flags, family) in [
        ("euclidean", Family::Euclidean { fixed_cost: 3000.0 }),
        ("euclidean --fixed-cost 12.5", Family::Euclidean { fixed_cost: 12.5 }),
        ("koerkel-ghosh", Family::KoerkelGhosh { symmetric: false, class: Class::A }),
        ("koerkel-ghosh --class b --format simple", Family::KoerkelGhosh { symmetric: false, class: Class::B }),
        ("kg --class C --symmetric", Family::KoerkelGhosh { symmetric: true, class: Class::C }),
        ("mstar", Family::MStar),
    ] {
        let printed = sandbox.exits(0, &format!("generate {flags} --sites 6 --customers 9 --seed 4"));
        let instance = orlib_io::read_instance_from(printed.stdout.as_bytes(), flags).unwrap();
        assert_eq!(instance, generate(family, 6, 9, 4).unwrap(), "{flags}");
        assert_eq!(printed.stderr, "");
    }
}

#[test]
fn wrong_flags_are_refused_and_idle_ones_named() {
    let sandbox = Sandbox::new();
    sandbox.fails(2, "generate mstar --sites 0", "at least one site");
    sandbox.fails(2, "generate mstar --sites 20000", "past the limit");
    sandbox.fails(2, "generate euclidean --fixed-cost nan", "NaN");
    assert!(sandbox.exits(0, "generate mstar --sites 2 --symmetric").stderr.contains("--symmetric has no effect"));
}
