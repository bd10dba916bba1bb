//! Every doubt names a setting that settles it, and clean tables raise none.

use uflp_tables::{ErrorKind, Hint, PairFile};

use crate::folder::{CUSTOMERS, Folder, SITES};

fn alone(table: &str) -> Folder {
    Folder::some("", "").pairs(PairFile::Distances, table).flags("origins customers")
}

fn distances(table: &str) -> Folder {
    Folder::new(SITES, CUSTOMERS).pairs(PairFile::Distances, table)
}

fn as_flag(hint: &Hint) -> String {
    let key = hint.key.as_ref().map(|key| format!("{key}=")).unwrap_or_default();
    format!("{} {key}{}", hint.setting, hint.value.as_deref().unwrap_or_default())
}

#[test]
fn the_last_setting_that_a_doubt_names_confirms_the_reading() {
    let towns = |table| Folder::some("", table);
    for (folder, words) in [
        (alone("A,1.5,2.5\nB,3.5,1.5"), "not as a header"),
        (alone("5,2,7\n3,9,4"), "read as values"),
        (alone("home,A,B\np,1,0\nq,0,1"), "0 or 1"),
        (alone("home,A,B\np,0,0\nq,0,0"), "are zero"),
        (alone("home,A,Sum of trips\np,1,5\nq,2,7"), "is read as a place"),
        (alone("home,A,B,lat\np,1,5,47.1\nq,2,7,47.2"), "not read as places"),
        (alone("from,to,km\np,A,1\n,,9"), "no ids"),
        (alone(",A,B,C\nA,0,,\nB,4,0,\nC,5,6,0"), "one direction"),
        (distances("7.5,1\n2,3\n4,5.5"), "order of their rows"),
        (towns("id,x,y\np,8.5412,47.3769\nq,7.4474,46.948"), "could be degrees"),
        (towns("id,lat,lon\np,0.8268,0.1491\nq,0.8194,0.13"), "radians"),
        (towns("id,lat,lon\np,0,0\nq,47,8"), "failed address"),
        (towns("id,lat,Lon (W)\np,47,3\nq,48,4"), "read as west"),
        (towns("id,position\np,\"[47.1, 8.1]\"\nq,\"[47.2, 8.2]\""), "other way round"),
        (towns("id,x,y,demand\np,0,1,2\nq,1,1,3\nTotal,,,5"), "skipped a row"),
        (towns("id,x,y,demand\np,0,1,2\nTotal,1,1,3"), "read as a place"),
        (towns("id,x,y,demand\np,0,1,0\nq,1,1,0"), "every demand is zero"),
        (towns("id,x,y,beds\np,0,1,4\nq,1,1,9"), "no demand column"),
        (towns("1,2,3,4\nid,x,y,demand\np,0,1,4"), "above the header"),
        (towns("id;x;y;demand\np;0,5;1;1,234\nq;1;1;9"), "was read as"),
        (Folder::new("id,cost,lat,lon\nA,1,8,47", "id,lat,lon\np,47,8"), "seem swapped"),
    ] {
        let mut flags = Vec::new();
        let confirmation =
            |note: uflp_tables::Note| note.message().hints().last().filter(|_| note.is_doubt()).map(as_flag);
        folder.request.load(|note| flags.extend(confirmation(note))).unwrap();
        let costs = folder.load().says(words).costs();
        let settled = folder.flags(&flags.join("; "));
        let mut doubts = Vec::new();
        settled.request.load(|note| doubts.extend(note.is_doubt().then_some(note.text))).unwrap();
        assert!(!flags.is_empty() && doubts.is_empty(), "{words}: {flags:?} leave {doubts:?}");
        assert_eq!(settled.load().costs(), costs, "{words}");
    }
}

#[test]
fn accepting_one_doubt_leaves_the_others() {
    let folder =
        Folder::some("", "id,x,y,beds\np,8.5412,47.3769,4\nq,7.4474,46.948,9").flags("accept plane; accept amounts");
    let notes = folder.load().says("note: accepted as read: x and y").notes;
    assert!(notes.lines().any(|note| note.starts_with("warning") && note.contains("no demand column")), "{notes}");
}

#[test]
fn x_and_y_in_degrees_get_the_settings_that_read_them_so() {
    let folder = Folder::some("", "id,X,Y\np,8.5412,47.3769\nq,7.4474,46.948");
    folder.load().says("pass --column customers.lon=X --column customers.lat=Y.");
    let loaded = folder.flags("column customers.lon=X; column customers.lat=Y").load().quietly();
    assert_eq!(loaded.tables.places.distance_unit(), Some("km"));
}

#[test]
fn land_near_the_origin_is_not_taken_for_radians() {
    for towns in ["Accra,5.6037,-0.187\nLomé,6.1319,1.2228", "São Tomé,0.3365,6.7273\nLibreville,0.4162,9.4673"] {
        Folder::some("", &format!("id,lat,lon\n{towns}")).load().quietly();
    }
}

#[test]
fn rows_with_blank_coordinates_can_be_left_out() {
    let towns = || Folder::some("", "id,lat,lon,demand\np,47,8,1\nq,,,2\nr,48,9,\ns,NA,NA,4");
    towns().fails(ErrorKind::Value, &["row 3", "--blank customers.lon=skip"]);
    towns().flags("blank customers.lon=skip").fails(ErrorKind::Value, &["--blank customers.demand=skip"]);
    let loaded = towns().flags("blank customers.lon=skip; blank customers.demand=0").load().quietly();
    assert_eq!((loaded.site_ids(), loaded.customer_ids()), (vec!["p", "r"], vec!["p", "r"]));
    loaded.says("2 rows skipped on request for a blank cell (rows 3, 5)");
    let with_pairs = Folder::new(SITES, "id,demand\np,\nq,2").pairs(PairFile::Distances, ",A,B\np,1,2\nq,3,4");
    assert_eq!(with_pairs.flags("blank customers.demand=skip").load().quietly().costs(), [6.0, 8.0]);
}

#[test]
fn unknown_ids_point_to_the_column_that_has_them() {
    let customers = "id,tract,demand\n1,T10,5\n2,T20,6";
    for pairs in ["site,customer,km\nA,T10,1\nA,T20,2", ",T10,T20\nA,1,2", ",A\nT10,1\nT20,2"] {
        let folder = Folder::some("id\nA", customers).pairs(PairFile::Distances, pairs);
        let error = folder.try_load().err().unwrap().to_string();
        assert!(error.contains("--column customers.id=tract"), "{error}");
        assert_eq!(folder.column("customers.id=tract").load().costs(), [5.0, 12.0]);
    }
    let named = Folder::some("", customers)
        .pairs(PairFile::Distances, "from,to,km,from_name,to_name\n1,A,1,Ash,Mill\n2,A,2,Bay,Mill")
        .flags("origins customers");
    named.fails(ErrorKind::Value, &["\"from\" holds known ids", "--column distances.site=HEADER"]);
    assert_eq!(named.flags("column distances.site=to; column distances.customer=from").load().costs(), [5.0, 12.0]);
    let both = Folder::some("id,short\n1,A\n2,B", customers).pairs(PairFile::Distances, ",A,B\nT10,1,2\nT20,3,4");
    both.fails(ErrorKind::Column, &["--column sites.id=short", "--column customers.id=tract"]);
}

#[test]
fn the_advice_on_a_margin_settles_it() {
    let table = ",A,B,C,Yhteensä\np,1,5,9,15\nq,4,2,8,14\nr,7,3,2,12\ns,9,7,1,17\nYhteensä,21,17,20,58";
    let listed = Folder::some("", "id\np\nq\nr\ns").pairs(PairFile::Distances, table);
    for folder in [alone(table), listed] {
        let error = folder.try_load().err().unwrap().to_string();
        assert_eq!(error.matches("--ignore distances.Yhteensä").count(), 1, "{error}");
        assert_eq!(folder.flags("ignore distances.Yhteensä").load().quietly().costs().len(), 12);
    }
    assert_eq!(alone(table).flags("accept places").load().quietly().costs().len(), 20);

    // A column beside the sites' has a value for each customer.
    let demands = alone(",S1,S2,S3,väki\np,1,5,9,900\nq,4,2,8,300\nr,7,3,2,1500\ns,9,7,1,700");
    demands.load().says("--column customers.demand=väki");
    let loaded = demands.column("customers.demand=väki").load().quietly();
    assert_eq!(loaded.tables.places.demands(), [900.0, 300.0, 1500.0, 700.0]);

    let unlabelled = distances(",A,B,\np,1,2,3\nq,3,4,7\nr,5,6,11\n,9,12,21");
    unlabelled.fails(ErrorKind::Value, &["row 5", "the id is blank", "--skip-unknown-ids"]);
    assert_eq!(unlabelled.flags("skip; ignore distances.#4").load().costs().len(), 6);
}

#[test]
fn each_cause_of_repeated_ids_is_named() {
    let orders = "town,year,x,y,demand\np,2023,0,8,1\np,2024,0,8,2\nq,2024,3,4,3\nq,2024,3,4,4";
    Folder::customers(orders).fails(ErrorKind::Value, &["--only customers.year=2023", "\"q\" is in rows 4 and 5"]);
    let namesakes = "town,x,y,demand\np,0,8,1\np,0,8,2\nq,3,4,3\nq,5,5,4";
    Folder::customers(namesakes).fails(ErrorKind::Value, &["--sum-repeats", "rows 4 and 5, at another position"]);
    let years = "town,year,x,y\np,2023,0,8\np,2024,0,8\nq,2023,3,4\nq,2024,3,4";
    assert!(!Folder::customers(years).try_load().err().unwrap().to_string().contains("Besides"));
}

fn with_column(header: &str, values: [&str; 4]) -> Folder {
    let rows: String = values.iter().enumerate().map(|(row, value)| format!("\nt{row},{row},1,{value}")).collect();
    Folder::customers(format!("id,x,y,{header}{rows}"))
}

#[test]
fn ids_codes_and_years_are_not_offered_as_a_demand() {
    for (header, values) in [
        ("built", ["1987", "2003", "1964", "2011"]),
        ("rivi", ["11", "12", "13", "14"]),
        ("kunta", ["36061", "36047", "36081", "36005"]),
        ("COUNTYFP", ["61", "47", "81", "5"]),
        ("cod_mun", ["61", "47", "81", "5"]),
        ("S.No", ["6", "4", "8", "5"]),
        ("cluster", ["1", "2", "1", "3"]),
    ] {
        with_column(header, values).load().quietly();
    }
    for values in [["12", "700", "31", "5"], ["2000", "1950", "1900", "2100"], ["36061", "52047", "18081", "36005"]] {
        with_column("beds", values).load().says("--column customers.demand=beds");
    }
}

#[test]
fn only_a_scale_in_a_header_is_warned_of() {
    let values = ["12", "700", "31", "5"];
    let with_demand = |header: &str| with_column(header, values).column("customers.demand=#4").load();
    for header in ["demand ('000)", "pop in 1000", "Demand (thousands)", "sales k€", "pop_2000 (000s)"] {
        with_demand(header).says("not scaled");
    }
    for header in ["pop2000", "cost_10000", "cost at 5000 t", "people within 1000 m", "P0010001", "stock$"] {
        with_demand(header).quietly();
    }
}

#[test]
fn a_header_states_a_unit_only_beyond_doubt() {
    let unit = |header: &str| {
        let folder = alone(&format!("from,to,{header}\np,A,1.5")).column("distances.value=#3");
        folder.load().tables.places.distance_unit()
    };
    for header in [
        "Distance (100 m)",
        "dist_1000m",
        "distance [0.1 km]",
        "100s of metres",
        "Distance (nautical miles)",
        "sea miles",
        "distance_to_M",
        "DISTANCE_TO_M",
        "Distance (M)",
        "thousand km",
        "miles_to_km",
        "time (10 min)",
        "log_km",
    ] {
        assert_eq!(unit(header), None, "{header}");
    }
    for (header, expected) in [
        ("distance_to_site_m", "m"),
        ("DIST_M", "m"),
        ("Distance (in km)", "km"),
        ("dist_2024_road_km", "km"),
        ("travel_time_p50_min", "min"),
        ("min_distance_km", "km"),
        ("Total_Miles", "mi"),
    ] {
        assert_eq!(unit(header), Some(expected), "{header}");
    }
}

#[test]
fn a_radius_takes_the_unit_of_its_header_or_is_doubted() {
    let radii = |header: &str| {
        let sites = format!("id,cost,lat,lon,{header}\nA,1,47,8,500");
        Folder::new(sites, "id,lat,lon\np,47,8.001").column("sites.radius=#5").load()
    };
    assert_eq!(radii("radius_m").quietly().tables.places.radii(), Some(&[0.5][..]));
    radii("radius (100 m)").says("is unclear").says("--accept radius");
}

#[test]
fn a_converted_distance_has_no_binary_noise() {
    let metres = |text: &str| text.parse::<uflp_tables::Distance>().unwrap().in_unit(Some("m")).unwrap();
    assert_eq!(["2.01km", "4.35km", "1.1mi"].map(metres), [2010.0, 4350.0, 1770.2784]);
}

#[test]
fn lengths_in_cells_get_advice() {
    for table in [
        "from,to,distance\np,A,1.2 km\nq,A,850 m",
        "from,to,distance,note\np,A,850 m,x",
        ",A,B\np,850 m,1.2 km\nq,900 m,3 km",
        "from,to,distance\np,A,1.2 km\nq,A,3 mi",
    ] {
        alone(table).fails(ErrorKind::Value, &["plain numbers in one unit"]);
    }
}

#[test]
fn only_goes_by_turkish_letters_in_any_case() {
    let towns = "id,x,y,İL\np,0,8,İZMİR\nq,3,4,Diyarbakır\nr,6,0,ISPARTA";
    for (value, id) in [("izmir", "p"), ("Izmir", "p"), ("DİYARBAKIR", "q"), ("ısparta", "r")] {
        assert_eq!(Folder::customers(towns).flags(&format!("only customers.il={value}")).load().customer_ids(), [id]);
    }
}

#[test]
fn coordinates_that_are_not_read_have_their_own_reason() {
    let lone = Folder::new("id,cost\nA,1", "id,lat,lon\np,47,8").pairs(PairFile::Distances, ",A\np,3");
    lone.load()
        .says("2 columns of coordinates, which do not place both the sites and the customers (\"lat\", \"lon\")");
    Folder::customers("id,x,y,lat,lon\np,0,8,47,8")
        .load()
        .says("2 columns of coordinates other than those that are read");
}
