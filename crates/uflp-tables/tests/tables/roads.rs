//! Lines and links, and places on them.

use uflp_tables::{ErrorKind, Measure, PairFile, Travel};

use crate::folder::{Folder, INF};

const LINKS: &str = "from,to,km,minutes\nA,B,0.1,5\nB,A,0.1,5\nB,C,0.2,1\nC,B,0.2,1\nA,C,9,2\n";

/// A GeoJSON layer in metres. Each feature is its properties, and the coordinates of a point or a line.
fn layer(system: u32, features: &[(&str, &str)]) -> String {
    let feature = |(properties, coordinates): &(&str, &str)| {
        let kind = if coordinates.starts_with("[[") { "LineString" } else { "Point" };
        format!(
            r#"{{"type":"Feature","properties":{{{properties}}},"geometry":{{"type":"{kind}","coordinates":{coordinates}}}}}"#
        )
    };
    let features = features.iter().map(feature).collect::<Vec<_>>().join(",");
    format!(
        r#"{{"type":"FeatureCollection","crs":{{"properties":{{"name":"EPSG:{system}"}}}},"features":[{features}]}}"#
    )
}

/// Two places that a street of 3 km with these properties joins, and a two-way detour of 5 km at 10 km/h.
fn street(properties: &str) -> Folder {
    let places = layer(32631, &[(r#""id":"W""#, "[500000,0]"), (r#""id":"E""#, "[503000,0]")]);
    let detour = (r#""oneway":"B","speed":10"#, "[[500000,0],[500000,1000],[503000,1000],[503000,0]]");
    Folder::some("", &places).roads(layer(32631, &[(properties, "[[500000,0],[503000,0]]"), detour]))
}

/// From W to E, and back.
fn both_ways(folder: &Folder) -> [f64; 2] {
    let costs = folder.load().costs();
    [costs[2], costs[1]]
}

fn timed(folder: Folder) -> Folder {
    folder.with(|request| request.measure = Some(Measure::Time))
}

#[test]
fn every_node_of_a_list_of_links_is_a_place() {
    let loaded = Folder::some("", "").roads(LINKS).load().quietly().says("--measure time takes \"minutes\"");
    assert_eq!((loaded.site_ids(), loaded.tables.places.distance_unit()), (vec!["A", "B", "C"], Some("km")));
    assert_eq!(loaded.costs(), [0.0, 0.1, 0.3, 0.1, 0.0, 0.2, 0.3, 0.2, 0.0]);
    let account = &loaded.tables.places.accounts()[2];
    assert_eq!((account.table, account.used_cells, account.left_out[0].cells), ("roads", 18, 6));
}

#[test]
fn links_go_from_the_sites_unless_travel_starts_at_the_customers() {
    let folder = || timed(Folder::some("id\nA\n", "id,demand\nC,10\n").roads(LINKS));
    assert_eq!(folder().load().costs(), [20.0]);
    assert_eq!(folder().flags("origins customers").load().costs(), [60.0]);
    assert_eq!(folder().flags("origins customers").with(|request| request.symmetric = true).load().costs(), [20.0]);
    assert_eq!(timed(Folder::some("id\nC\n", "").roads(LINKS)).load().costs(), [6.0, 1.0, 0.0]);
}

#[test]
fn links_in_one_direction_are_doubted_and_missing_routes_counted() {
    let folder = || Folder::some("", "").roads("source;target;weight\n1;2;1,5\n2;3;2\n");
    assert_eq!(folder().load().says("--symmetric").says("3 of 9 pairs have no route").costs()[6..], [3.5, 2.0, 0.0]);
    assert!(!folder().flags("blank roads.oneway=yes").load().notes.contains("--symmetric"));
    assert_eq!(folder().with(|request| request.symmetric = true).load().quietly().costs()[..3], [0.0, 1.5, 3.5]);
}

#[test]
fn wrong_links_are_refused_with_their_place() {
    let links = |text: &str| Folder::some("", "").roads(text);
    links("from,to,km\nA,B,-1\n").fails(ErrorKind::Value, &["row 2", "\"km\"", "\"-1\""]);
    links("from,to,km\nA,B,1\nB,A,\n").fails(ErrorKind::Value, &["row 3", "--blank roads.value=X"]);
    links("from,to,km\nA,,1\n").fails(ErrorKind::Value, &["row 2", "\"to\"", "id of a node"]);
    links("from;to;km\nA;B;1.500\n").fails(ErrorKind::Ambiguous, &["--decimal roads=point"]);
    links("from,to,km,miles\nA,B,1,2\n").fails(ErrorKind::Ambiguous, &["--column roads.value=km"]);
    links("x,y,km\nA,B,1\n").fails(ErrorKind::Column, &["--column roads.from=HEADER"]);
    timed(links("from,to,km\nA,B,1\n")).fails(ErrorKind::Column, &["the time of each link"]);
    links(LINKS).with(|request| request.travel = Some(Travel::Walk)).fails(ErrorKind::Setting, &["--travel"]);
    Folder::some("", "id\nA\nZ\n").roads(LINKS).fails(ErrorKind::Value, &["no nodes", "\"Z\""]);
    links("A,B,1\nB,A,2\n").fails(ErrorKind::Column, &["\"#3\"", "--column roads.from=HEADER"]);
    let by_number = links("A,B,1\nB,A,2\n").flags("column roads.from=#1; column roads.to=#2");
    assert_eq!(by_number.load().costs(), [0.0, 2.0, 1.0, 0.0]);
    assert_eq!(links("from,to,km\nA,B,inf\nB,A,1\n").load().costs(), [0.0, 1.0, INF, 0.0]);
}

#[test]
fn only_a_pair_table_that_looks_like_links_is_called_that() {
    let pairs = |reach: i32| {
        let near = (0..30)
            .flat_map(|from| (0..30).map(move |to: i32| (from, to)))
            .filter(|(from, to)| (from - to).abs() <= reach);
        let rows: String = near.map(|(from, to)| format!("p{from},p{to},{}\n", 2 * (from - to).abs())).collect();
        Folder::some("", "").pairs(PairFile::Distances, format!("from,to,km\n{rows}")).load().notes
    };
    assert!(pairs(1).contains("--roads") && !pairs(3).contains("--roads"));
}

#[test]
fn a_line_has_a_direction_in_any_usual_spelling() {
    for (cell, lengths) in [
        (r#""yes""#, [3.0, 5.0]),
        ("true", [3.0, 5.0]),
        (r#""F""#, [3.0, 5.0]),
        (r#""T""#, [5.0, 3.0]),
        (r#""TF""#, [5.0, 3.0]),
        ("-1", [5.0, 3.0]),
        ("0", [3.0, 3.0]),
        ("null", [3.0, 3.0]),
    ] {
        assert_eq!(both_ways(&street(&format!(r#""oneway":{cell}"#))), lengths, "{cell}");
    }
    assert_eq!(both_ways(&street(r#""oneway":1"#).with(|request| request.travel = Some(Travel::Walk))), [3.0; 2]);
    street(r#""oneway":"often""#).fails(ErrorKind::Value, &["row 2", "\"often\""]);
}

#[test]
fn a_line_has_a_speed_a_class_or_a_time() {
    let minutes = |properties: &str| both_ways(&timed(street(properties)))[0];
    assert_eq!([minutes(r#""speed":60"#), minutes(r#""speed":0,"highway":"secondary""#)], [3.0, 3.6]);
    assert_eq!(minutes(r#""speed":"60 mph""#), 1.864_114);
    timed(street("")).fails(ErrorKind::Value, &["row 2", "--blank roads.speed=KMH"]);
    assert_eq!(both_ways(&timed(street("")).flags("blank roads.speed=90")), [2.0; 2]);
    assert_eq!(
        both_ways(&timed(street(r#""speed":60"#)).with(|request| request.travel = Some(Travel::Bike))),
        [12.0; 2]
    );
    assert_eq!(both_ways(&timed(street(r#""time_s":90"#)).flags("blank roads.value=9999")), [1.5; 2]);
    street(r#""length":7"#)
        .flags("column roads.value=length; blank roads.value=1")
        .fails(ErrorKind::Ambiguous, &["length_m"]);

    let footway = || street(r#""highway":"footway""#);
    footway().load().says("--travel car leaves them out");
    assert_eq!(both_ways(&footway().with(|request| request.travel = Some(Travel::Car))), [5.0; 2]);
}

#[test]
fn roads_and_places_may_be_in_different_systems() {
    let line = "[[10,60],[10,60.1]]";
    let in_mercator = layer(3857, &[("", "[[1113194.908,8399737.890],[1113194.908,8422035.487]]")]);
    let on_the_map =
        layer(3857, &[(r#""id":"S""#, "[1113194.908,8399737.890]"), (r#""id":"N""#, "[1113194.908,8422035.487]")]);
    for roads in
        [layer(4326, &[("", line)]), in_mercator, "name,WKT\nHigh St,\"LINESTRING (10 60, 10 60.1)\"\n".to_owned()]
    {
        let folder = Folder::some("", "id,lat,lon\nS,60,10\nN,60.1,10\n").roads(&roads);
        assert!((both_ways(&folder)[0] - 11.1195).abs() < 0.01, "{roads}");
        if roads.starts_with('{') {
            let loaded = Folder::some("", &on_the_map).roads(&roads).load().quietly();
            assert!((loaded.costs()[1] - 11.1195).abs() < 0.01, "{roads}");
            assert!((loaded.tables.places.road_map().unwrap().minor[0][0][1] - 8_399_737.89).abs() < 1.0);
        }
    }
}

#[test]
fn a_plane_without_a_system_has_its_own_unit_and_no_times() {
    let folder = || Folder::some("", "id,x,y\nW,0,0\nE,300,400\n").roads("WKT\n\"LINESTRING (0 0, 300 0, 300 400)\"\n");
    assert_eq!((both_ways(&folder()), folder().load().tables.places.distance_unit()), ([700.0; 2], None));
    timed(folder()).flags("blank roads.speed=5").fails(ErrorKind::Value, &["times need the unit"]);
}

#[test]
fn places_far_from_the_roads_are_named() {
    let roads = layer(4326, &[("", "[[10,50],[10.1,50],[10.1,50.1]]")]);
    let folder = |places: &str| Folder::some("", &format!("id,lat,lon\n{places}")).roads(&roads);
    let places = "Near,50.001,10.05\nFarm,50.02,10.01\nAbroad,49.9,10.05\n";
    let loaded = folder(places)
        .load()
        .says("outside the area of the roads, and joined to one by a straight line: \"Abroad\" (11.1 km)");
    assert!(
        !loaded
            .says("more than 500 m from a road, and joined to one by a straight line: \"Farm\" (2.2 km)")
            .notes
            .contains("Near")
    );
    folder(places).with(|request| request.off_road = "11.2km".parse().ok()).load().quietly();
    folder("Swapped,10.05,50\n").fails(ErrorKind::Value, &["no place is near these roads", "\"Swapped\""]);
}

/// A ring of nodes with so many pairs that no whole table is kept.
#[test]
fn a_large_problem_has_exact_routes_without_a_table() {
    const NODES: usize = 40_000;
    let links: String = (0..NODES).map(|node| format!("{node},{},0.1\n", (node + 1) % NODES)).collect();
    let sites: String = (0..NODES).step_by(40).map(|node| format!("{node}\n")).collect();
    let folder =
        Folder::some(&format!("id\n{sites}"), "").roads(format!("from,to,km\n{links}")).with(|it| it.symmetric = true);
    for limit in [None, Some(10.0)] {
        let mut request = folder.request.clone();
        request.max_distance = limit;
        let (model, _) = request.load_model(drop).unwrap();
        assert_eq!(model.pairs().is_map(), limit.is_none());
        for (customer, site) in (0..NODES).step_by(997).flat_map(|customer| (0..1000).map(move |site| (customer, site)))
        {
            let km = customer.abs_diff(40 * site).min(NODES - customer.abs_diff(40 * site)) as f64 / 10.0;
            assert_eq!(model.pairs().length(customer, site), if km <= limit.unwrap_or(INF) { km } else { INF });
        }
    }
}

/// As `street`, with these properties for the detour, which is 5 km long.
fn two_streets(properties: &str, of_detour: &str) -> Folder {
    let places = layer(32631, &[(r#""id":"W""#, "[500000,0]"), (r#""id":"E""#, "[503000,0]")]);
    let detour = (of_detour, "[[500000,0],[500000,1000],[503000,1000],[503000,0]]");
    Folder::some("", &places).roads(layer(32631, &[(properties, "[[500000,0],[503000,0]]"), detour]))
}

#[test]
fn the_tags_of_a_line_count_as_in_an_extract() {
    let beside_a_road = |properties: &str| two_streets(properties, r#""highway":"road""#);
    for (properties, lengths) in [
        (r#""highway":"construction""#, [5.0, 5.0]),
        (r#""waterway":"river","other_tags":"\"boat\"=>\"no\"""#, [5.0, 5.0]),
        (r#""other_tags":"\"route\"=>\"ferry\"""#, [3.0, 3.0]),
        (r#""highway":"primary","access":"no""#, [5.0, 5.0]),
        (r#""highway":"primary","junction":"roundabout""#, [3.0, 5.0]),
        (r#""highway":"motorway""#, [3.0, 5.0]),
        (r#""highway":"motorway","oneway":"no""#, [3.0, 3.0]),
        (r#""highway":"primary","other_tags":"\"note\"=>\"a \\\" b\",\"oneway\"=>\"-1\"""#, [5.0, 3.0]),
    ] {
        let costs = beside_a_road(properties).load().quietly().costs();
        assert_eq!([costs[2], costs[1]], lengths, "{properties}");
    }
    for properties in [r#""highway":"river""#, r#""highway":null"#] {
        beside_a_road(properties).load().says("no known class").says("--only roads.highway=CLASS");
        assert_eq!(both_ways(&beside_a_road(properties).flags("only roads.highway=road")), [5.0; 2]);
    }
    assert_eq!(both_ways(&two_streets(r#""dir_travel":"F""#, r#""dir_travel":"B""#)), [3.0, 5.0]);
}

#[test]
fn a_speed_or_a_time_is_not_taken_for_another() {
    let both = |properties: &str| timed(two_streets(properties, properties));
    for (properties, minutes) in
        [(r#""speed (m/s)":10"#, 5.0), (r#""speed_kmph":60"#, 3.0), (r#""speed (km/h)":60"#, 3.0)]
    {
        let header = properties.split('"').nth(1).unwrap();
        assert_eq!(both_ways(&both(properties).flags(&format!("column roads.speed={header}"))), [minutes; 2]);
    }
    both(r#""speed":"inf""#).fails(ErrorKind::Value, &["finite speed"]);
    both(r#""FT_minutes":1,"TF_minutes":9"#).fails(ErrorKind::Ambiguous, &["one direction", "--column roads.value="]);

    let on_foot = |properties: &str| both(properties).with(|request| request.travel = Some(Travel::Walk));
    assert_eq!(on_foot(r#""minutes":1"#).load().says("--column roads.value=minutes uses it").costs()[1], 36.0);
    assert_eq!(on_foot(r#""minutes":1,"walk_minutes":40"#).load().quietly().costs()[1], 40.0);
}

#[test]
fn nodes_that_differ_only_in_case_are_doubted_and_other_xml_is_refused() {
    let links = Folder::some("", "").roads("from,to,km,oneway\nMill,Quay,1,no\nQUAY,Mill,2,no\n");
    links.load().says("\"QUAY\" and \"Quay\" are taken as two nodes");
    let xml = "<?xml version=\"1.0\"?>\n<osm version=\"0.6\">\n</osm>\n";
    let utf16: Vec<u8> = "\u{feff}".encode_utf16().chain(xml.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    Folder::some("", "").roads(utf16).fails(ErrorKind::File, &["no OpenStreetMap extract in UTF-8"]);
}

#[test]
fn a_link_with_a_blank_direction_goes_both_ways_and_a_whole_number_is_one_node() {
    let loaded = Folder::some("", "").roads("from,to,km,oneway\n1,2,1,\n2.0,3,1,yes\n").load();
    assert_eq!(loaded.costs(), [0.0, 1.0, INF, 1.0, 0.0, INF, 2.0, 1.0, 0.0]);
}

#[test]
fn a_place_keeps_a_one_way_spur_that_serves_its_trip_and_is_named_otherwise() {
    let roads =
        "wkt,oneway\n\"LINESTRING(9.8 50,10 50,10.02 50)\",no\n\"LINESTRING(10.02 50,10.02 50.001,10 50.001)\",yes\n";
    let folder = || Folder::some("id,lon,lat\nDepot,10,50\n", "id,lon,lat\nSpur,10,50.001\n").roads(roads);
    // Along the street, and around the two corners of the spur.
    assert_eq!(folder().load().quietly().costs().iter().map(|km| (10.0 * km).round()).sum::<f64>(), 30.0);
    let folder = || folder().flags("origins customers");
    folder()
        .load()
        .says("cut off in the direction of travel, and joined to another by a straight line: \"Spur\" (111 m)");
    folder().with(|request| request.off_road = "0.2km".parse().ok()).load().quietly();
}

#[test]
fn a_place_that_is_a_site_and_a_customer_is_named_once_in_a_warning() {
    let places = "id,lat,lon\nA,50,10\nB,50,10.1\nLost,0,0\n";
    let folder = Folder::some("", places).roads("from,to,km\nA,B,1\nLost,Z,1\n").with(|it| it.symmetric = true);
    let notes = folder.load().says("half of the places or more: \"Lost\"").notes;
    assert!(notes.lines().all(|note| note.matches("\"Lost\"").count() <= 1), "{notes}");
}
