//! What tags mean.

use road_graph::{Measure, Profile, Travel, speed_limit};

/// The km/h along a way and against it, with 0 where it is closed.
fn speeds(profile: &Profile, tags: &str) -> [f64; 2] {
    let tags: Vec<_> = tags.split(' ').map(|tag| tag.split_once('=').unwrap()).collect();
    profile.passage(&tags).map_or([0.0; 2], |passage| passage.paces.map(|pace| (60.0 / pace).round()))
}

#[test]
fn tags_decide_who_passes_which_way_and_how_fast() {
    const NO: [u8; 2] = [0, 0];
    let cases: &[(&str, [[u8; 2]; 3])] = &[
        ("highway=residential", [[30, 30], [15, 15], [5, 5]]),
        ("building=yes", [NO, NO, NO]),
        ("highway=construction", [NO, NO, NO]),
        ("highway=motorway", [[100, 0], NO, NO]),
        ("highway=motorway oneway=no", [[100, 100], NO, NO]),
        ("highway=trunk motorroad=yes", [[80, 80], NO, NO]),
        ("highway=trunk motorroad=yes foot=yes", [[80, 80], NO, [5, 5]]),
        ("highway=primary junction=roundabout", [[60, 0], [15, 0], [5, 5]]),
        ("highway=road oneway=-1", [[0, 30], [0, 15], [5, 5]]),
        ("highway=road oneway=reversible", [NO, NO, [5, 5]]),
        ("highway=road oneway=alternating", [[30, 30], [15, 15], [5, 5]]),
        ("highway=road oneway=yes oneway:bicycle=no", [[30, 0], [15, 15], [5, 5]]),
        ("highway=road oneway=yes cycleway=opposite_lane", [[30, 0], [15, 15], [5, 5]]),
        ("highway=road oneway=yes cycleway:left=lane", [[30, 0], [15, 0], [5, 5]]),
        ("highway=road oneway=yes cycleway:left=lane cycleway:left:oneway=-1", [[30, 0], [15, 15], [5, 5]]),
        ("highway=road oneway:motor_vehicle=yes", [[30, 0], [15, 15], [5, 5]]),
        ("highway=footway oneway:foot=yes", [NO, NO, [5, 0]]),
        ("highway=road motor_vehicle:backward=no", [[30, 0], [15, 15], [5, 5]]),
        ("highway=road access=private", [NO, NO, NO]),
        ("highway=road access=destination", [[30, 30], [15, 15], [5, 5]]),
        ("highway=road access=no foot=yes", [NO, NO, [5, 5]]),
        ("highway=road vehicle=no bicycle=yes", [NO, [15, 15], [5, 5]]),
        ("highway=road motor_vehicle=no motorcar=yes", [[30, 30], [15, 15], [5, 5]]),
        ("highway=road motor_vehicle=agricultural;forestry bicycle=use_sidepath", [NO, NO, [5, 5]]),
        ("highway=road motor_vehicle=delivery;destination foot=no", [[30, 30], [15, 15], NO]),
        ("highway=footway access=yes", [NO, NO, [5, 5]]),
        ("highway=footway bicycle=yes", [NO, [10, 10], [5, 5]]),
        ("highway=footway bicycle=dismount", [NO, [5, 5], [5, 5]]),
        ("highway=track", [NO, [10, 10], [5, 5]]),
        ("highway=track access=permissive", [[15, 15], [10, 10], [5, 5]]),
        ("highway=pedestrian area=yes motorcar=yes", [NO, NO, [5, 5]]),
        ("highway=primary maxspeed=80 maxspeed:backward=10", [[80, 10], [15, 10], [5, 5]]),
        ("highway=primary maxspeed=signals", [[60, 60], [15, 15], [5, 5]]),
        ("highway=road oneway=yes cycleway:left=no cycleway:left:oneway=no", [[30, 0], [15, 0], [5, 5]]),
        ("highway=road oneway=yes cycleway:both=separate cycleway:left:oneway=no", [[30, 0], [15, 0], [5, 5]]),
        ("highway=road oneway=yes bicycle:backward=yes", [[30, 0], [15, 15], [5, 5]]),
        ("highway=steps vehicle=destination", [NO, NO, [3, 3]]),
        ("highway=steps motor_vehicle=yes bicycle=yes", [NO, [3, 3], [3, 3]]),
        ("highway=motorway vehicle=yes", [[100, 0], NO, NO]),
        ("highway=trunk motorroad=yes vehicle=yes", [[80, 80], NO, NO]),
        ("highway=pedestrian vehicle=destination", [[10, 10], [10, 10], [5, 5]]),
        ("highway=service service=emergency_access", [NO, [15, 15], [5, 5]]),
        ("highway=service service=emergency_access access=destination", [[15, 15], [15, 15], [5, 5]]),
        ("highway=road vehicle=dismount", [NO, [5, 5], [5, 5]]),
        ("highway=road junction=circular", [[30, 0], [15, 0], [5, 5]]),
        ("highway=road junction=circular oneway=no", [[30, 30], [15, 15], [5, 5]]),
        ("highway=road oneway=yes motor_vehicle:backward=destination", [[30, 30], [15, 0], [5, 5]]),
        ("highway=road oneway=yes motor_vehicle=yes", [[30, 0], [15, 0], [5, 5]]),
        ("highway=road maxspeed=70 maxspeed:motorcar=60 maxspeed:hgv=40", [[60, 60], [15, 15], [5, 5]]),
        ("highway=road maxspeed:forward=70 maxspeed:bicycle:backward=10", [[70, 30], [15, 10], [5, 5]]),
        ("highway=motorway oneway=no maxspeed=80 maxspeed:forward=none", [[100, 80], NO, NO]),
        ("highway=primary maxspeed:type=DE:urban", [[50, 50], [15, 15], [5, 5]]),
        ("highway=primary zone:maxspeed=DE:30", [[30, 30], [15, 15], [5, 5]]),
        ("highway=primary maxspeed=70 source:maxspeed=IT:urban", [[70, 70], [15, 15], [5, 5]]),
        ("highway=primary source:maxspeed=sign", [[60, 60], [15, 15], [5, 5]]),
        ("highway=elevator", [NO, NO, [3, 3]]),
        ("route=ferry", [[15, 15]; 3]),
        ("route=ferry ferry=footway", [NO, [15, 15], [15, 15]]),
        ("route=ferry foot=yes", [NO, [15, 15], [15, 15]]),
        ("route=ferry foot=yes motorcar=yes", [[15, 15]; 3]),
        ("route=ferry foot=yes ferry=primary", [[15, 15]; 3]),
        ("route=ferry motor_vehicle=no", [NO, [15, 15], [15, 15]]),
    ];
    for (tags, expected) in cases {
        for (&travel, expected) in Travel::ALL.iter().zip(expected) {
            assert_eq!(
                speeds(&Profile::new(travel, Measure::Time), tags),
                expected.map(f64::from),
                "{tags} {travel:?}"
            );
        }
    }
}

#[test]
fn speed_limits_have_units_and_names() {
    let limits = [("50", 50.0), ("30 mph", 48.0), ("10 knots", 19.0), ("DE:urban", 50.0), ("DE:zone:30", 30.0)];
    for (text, speed) in limits.into_iter().chain([("GB:zone20", 32.0), ("70;50", 50.0), ("walk", 7.0)]) {
        assert_eq!(speed_limit(text).map(f64::round), Some(speed), "{text}");
    }
    for text in ["none", "0", "-5", "", "NaN", "inf", "50 furlongs"] {
        assert_eq!(speed_limit(text), None, "{text}");
    }
}

#[test]
fn a_file_of_speeds_changes_opens_and_closes_classes() {
    let text = "[car]\ntrack = 20\nmotorway = 0\nshare_of_limit = 0.8\n[walk]\nall = 4\nsteps = 0\n";
    let [car, walk] = [Travel::Car, Travel::Walk].map(|it| Profile::new(it, Measure::Time).with_speeds(text).unwrap());
    assert_eq!(speeds(&car, "highway=track"), [20.0; 2]);
    assert_eq!(speeds(&car, "highway=motorway motorcar=yes"), [0.0; 2]);
    assert_eq!(speeds(&car, "highway=road maxspeed=50"), [40.0; 2]);
    assert_eq!([speeds(&walk, "highway=road"), speeds(&walk, "highway=steps")], [[4.0; 2], [0.0; 2]]);
    assert_eq!((speeds(&walk, "highway=motorway"), walk.off_road_pace()), ([0.0; 2], 15.0));

    for (text, cause) in [
        ("[bike]\nstreet = 5", "[bike] \"street\": expected all, off_road"),
        ("[car]\nroad = -1", "expected a speed"),
        ("[car]\nroad = \"fast\"", "expected a speed"),
        ("road = 5", "expected the tables"),
        ("[car]\nroad =", "line 2"),
    ] {
        let error = car.clone().with_speeds(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
