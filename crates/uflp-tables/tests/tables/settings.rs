//! The settings that stand in place of guesses.

use uflp_tables::{ErrorKind, PairFile};

use crate::folder::{CUSTOMERS, Folder, INF, SITES};

const YEARS: &str = "year,town,x,y,demand\n2023,p,0,8,9\n2023,q,3,4,1\n2024,p,0,8,2\n2024,q,3,4,8\n2025,r,6,0,5";

fn distances(table: &str) -> Folder {
    Folder::new(SITES, CUSTOMERS).pairs(PairFile::Distances, table)
}

#[test]
fn only_keeps_the_rows_with_any_value_of_each_column() {
    let demands = |flags| Folder::customers(YEARS).flags(flags).load().quietly().tables.places.demands().to_vec();
    assert_eq!(demands("only customers.year=2024"), [2.0, 8.0]);
    assert_eq!(demands("only customers.year=2023; only customers.YEAR=2025"), [9.0, 1.0, 5.0]);
    assert_eq!(demands("only customers.year=2023; only customers.town=Q"), [1.0]);
    let fails = |flags, kind, words| Folder::customers(YEARS).flags(flags).fails(kind, words);
    fails("only customers.year=2042", ErrorKind::Value, &["no row has", "\"2023\", \"2024\""]);
    fails("only customers.jahr=2024", ErrorKind::Column, &["no such column"]);
    fails("only customers.year=2025; only customers.town=p", ErrorKind::Value, &["no row meets every --only"]);
    fails("", ErrorKind::Value, &["--only customers.year=2023", "--sum-repeats"]);
}

#[test]
fn rows_are_selected_beyond_the_first_hundred() {
    let old: String = (0..150).map(|row| format!("1999,t{row},1,1,1\n")).collect();
    let folder = Folder::customers(YEARS.replacen("2023", &(old + "2023"), 1)).flags("only customers.year=2024");
    assert_eq!(folder.load().says("153 rows not among the rows asked for").customer_ids(), ["p", "q"]);
}

#[test]
fn the_pairs_of_a_place_are_left_out_with_it() {
    for table in [",A,B\np,1,2\nq,3,4\nr,5,6", "from,to,km\nA,p,1\nB,p,2\nA,q,3\nB,q,4\nA,r,5\nB,r,6"] {
        let loaded = distances(table).flags("ignore customers.q; only sites.id=B").load().quietly();
        assert_eq!(loaded.says("of a place that is left out").costs(), [2.0, 18.0]);
    }
    // Rows that are numbered keep their numbers.
    let numbered =
        Folder::new(SITES, "zone,demand\nn,1\ns,2\nn,3").pairs(PairFile::Distances, ",A,B\n1,1,2\n2,3,4\n3,5,6");
    let loaded = numbered.column("customers.id=").flags("only customers.zone=n").load();
    assert_eq!((loaded.customer_ids(), loaded.costs()), (vec!["1", "3"], vec![1.0, 2.0, 15.0, 18.0]));
}

#[test]
fn some_of_the_customers_can_be_the_sites() {
    let folder = Folder::some("", "id,x,y,kind\np,0,0,town\nq,3,4,farm\nr,6,8,town").flags("only sites.kind=town");
    let loaded = folder.load().quietly();
    assert_eq!((loaded.site_ids(), loaded.customer_ids().len()), (vec!["p", "r"], 3));
}

#[test]
fn ignore_takes_a_header_a_number_or_a_row_and_refuses_a_typo() {
    let table = "hour,day,north_min,south_min\n0,Mon,4,12\n0,Mon,13,5\n1,Tue,14,6";
    let calls = || Folder::some("", "").pairs(PairFile::Distances, table).flags("origins customers");
    calls().fails(ErrorKind::Ambiguous, &["--layout wide"]);
    let loaded = calls().flags("layout wide; ignore distances.hour; ignore distances.#2").load().quietly();
    assert_eq!(
        (loaded.site_ids(), loaded.costs()),
        (vec!["north_min", "south_min"], vec![4.0, 12.0, 13.0, 5.0, 14.0, 6.0])
    );
    assert_eq!(calls().flags("layout wide; only distances.day=Mon; ignore distances.hour").load().costs().len(), 4);

    let extra = ",A,B\np,1,2\nq,3,4\nr,5,6\nweights,7,8";
    assert_eq!(distances(extra).flags("ignore distances.weights").load().quietly().costs().len(), 6);
    distances(",A,B\np,1,2\nq,3,4\nr,5,6")
        .flags("ignore distances.wieghts")
        .fails(ErrorKind::Column, &["leaves out nothing"]);
    let total = Folder::customers("id,demand,x,y\np,1,0,8\nq,2,3,4\nTotal,3,,");
    total.load().says("skipped a row of totals");
    total.flags("ignore customers.Total").load().quietly();
}

#[test]
fn a_table_that_looks_wide_can_be_said_to_be_long() {
    let folder =
        Folder::some("", "").pairs(PairFile::Distances, "a,b,c\n1,3,5\n2,4,6").with(|it| it.allows_unserved = true);
    assert_eq!(folder.flags("layout long; origins sites").load().costs(), [5.0, INF, INF, 6.0]);
}

#[test]
fn repeats_are_summed_only_on_request_and_at_one_position() {
    let orders = "customer,x,y,qty\np,0,8,2\nq,3,4,1\np,0,8,5";
    Folder::customers(orders).fails(ErrorKind::Value, &["--sum-repeats"]);
    assert_eq!(Folder::customers(orders).flags("sum").load().quietly().tables.places.demands(), [7.0, 1.0]);
    let own_sites = Folder::some("", "customer,x,y\np,0,8\nq,3,4\np,0,8").flags("sum").load();
    assert_eq!((own_sites.site_ids(), own_sites.tables.places.demands()), (vec!["p", "q"], &[2.0, 1.0][..]));
    Folder::customers(orders.replace("p,0,8,5", "p,1,8,5"))
        .flags("sum")
        .fails(ErrorKind::Value, &["at another position"]);
    Folder::some("", "id,x,y,fixed_cost\np,0,8,5\np,0,8,6").flags("sum").fails(ErrorKind::Value, &["duplicate id"]);

    let margin =
        || Folder::some("", "").pairs(PairFile::Distances, "customer,A,B,demand\np,1,2,10\nq,3,4,20\np,1,2,30");
    let doubtful = Folder::some("", "").pairs(PairFile::Distances, "customer,A,B\np,1,2\nq,3,4\np,1,2");
    doubtful.flags("origins customers").load().says("read as a row for each pair").says("--layout wide");
    margin().flags("layout wide").fails(ErrorKind::Value, &["--sum-repeats"]);
    assert_eq!(margin().flags("layout wide; sum").load().tables.places.demands(), [40.0, 20.0]);
}

#[test]
fn unique_ids_beat_names_that_repeat_unless_the_rows_are_years() {
    let far_down: String = (0..120).map(|row| format!("{row},n{row},{row},0\n")).collect();
    let loaded = Folder::customers(format!("stop_id,name,x,y\n{far_down}500,n7,9,9")).load().quietly();
    assert_eq!(
        (loaded.customer_ids()[120], loaded.tables.places.customers()[120].name.as_deref()),
        ("500", Some("n7"))
    );
    let years = "record_id,name,year,x,y\n1,p,2023,0,8\n2,q,2023,3,4\n3,p,2024,0,8\n4,q,2024,3,4";
    Folder::customers(years).fails(ErrorKind::Value, &["a row for each \"year\""]);
}

#[test]
fn coordinates_and_codes_are_not_offered_as_a_demand() {
    let header = "id,x,y,Postal Code,ZIP,easting2,breitengrad,aux,nis";
    let rows = "\np,0,8,10115,98052,-3.1,52.51234,48.13712,01002\nq,3,4,20095,10001,-2.7,53.55111,48.77584,02134";
    Folder::customers(header.to_owned() + rows).load().quietly();
    Folder::customers("id,x,y,zip,beds\np,0,8,10115,7\nq,3,4,20095,9").load().says("if the demands are in \"beds\",");
}

#[test]
fn a_blank_stands_for_what_it_is_said_to() {
    let customers = || Folder::customers("id,x,y,demand\np,0,8,\nq,3,4,NA\nr,6,0,3\nSource: a survey");
    customers().fails(ErrorKind::Value, &["--blank customers.demand=0"]);
    let loaded = customers().flags("blank customers.demand=1.5").load().says("took \"1.5\" for 2 blank cells");
    assert_eq!(loaded.tables.places.demands(), [1.5, 1.5, 3.0]);
    Folder::customers(CUSTOMERS).flags("blank sites.capacity=0").fails(ErrorKind::Column, &["no column is read as"]);

    let gaps = || distances(",A,B\np,1,\nq,3,Inf\nr,5,6");
    assert_eq!(gaps().flags("blank distances.value=99").load().costs(), [1.0, 99.0, 6.0, INF, 15.0, 18.0]);
    assert_eq!(gaps().flags("blank distances.value=inf").load().quietly().costs()[1], INF);
}

#[test]
fn covers_are_yes_and_no_in_any_layout() {
    let tables = [
        ",A,B\np,1,0\nq,1,1\nr,0,1",
        "customer,A,B\np,TRUE,FALSE\nq,TRUE,TRUE\nr,FALSE,TRUE",
        "customer,A,B\np,x,\nq,x,x\nr,,x",
        "site,customer,covered\nA,p,yes\nA,q,yes\nA,r,no\nB,q,yes\nB,r,yes",
        "site,customer\nA,p\nA,q\nB,q\nB,r",
    ];
    for table in tables {
        for folder in [Folder::new(SITES, CUSTOMERS), Folder::some("", "").flags("origins customers")] {
            let loaded = folder.pairs(PairFile::Covers, table).load().quietly();
            assert_eq!(loaded.costs(), [0.0, INF, 0.0, 0.0, INF, 0.0], "{table}");
        }
    }
    Folder::some("", "").pairs(PairFile::Covers, "site,p,q\nA,1,7\nB,0,1").fails(ErrorKind::Value, &["found \"7\""]);
    let starred = Folder::some("", "").pairs(PairFile::Covers, "customer,A\n*p,yes\nq,yes\n* not surveyed").load();
    assert_eq!(starred.customer_ids(), ["*p", "q"]);
    // Equal ids imply nothing here.
    let numbered = Folder::some("", "").pairs(PairFile::Covers, "site,1,2\n1,x,x\n2,x,").load();
    assert_eq!(numbered.costs(), [0.0, 0.0, 0.0, INF]);
}

#[test]
fn durations_count_in_minutes() {
    let times = |cells: [&str; 2]| {
        let table = format!("site,customer,duration\nA,p,{}\nA,q,\"{}\"", cells[0], cells[1]);
        Folder::some("", "").pairs(PairFile::Distances, table)
    };
    for long in ["25:30:00", "1 days 01:30:00", "1 day, 1:30:00", "P1DT1H30M", "25 hours 30 mins", "25h 30m"] {
        for short in ["0:12:30", "PT12M30S", "12.5 min", "750 s"] {
            let loaded = times([short, long]).load().quietly();
            assert_eq!((loaded.costs(), loaded.tables.places.distance_unit()), (vec![12.5, 1530.0], Some("min")));
        }
    }
    times(["12:30", "1:05"]).fails(ErrorKind::Value, &["hours and minutes, or minutes and seconds"]);
    times(["0:12:30", "0.5"]).fails(ErrorKind::Value, &["mixes durations"]);
    // A time of day beside numbers is neither the value nor a place.
    assert_eq!(distances("from,to,time,x1\nA,p,8:15:00,1\nA,q,8:20:00,2\nA,r,9:00:00,3").load().costs()[0], 1.0);
    let calls = Folder::some("", "").pairs(PairFile::Distances, "customer,at,A,B\np,8:15:00,1,2\nq,8:20:00,4,3");
    assert_eq!(calls.load().site_ids(), ["A", "B"]);
}

#[test]
fn a_distance_with_a_unit_needs_a_known_unit_of_its_kind() {
    let limited = |folder: Folder, limit: &str| {
        folder.with(|it| (it.max_distance_with_unit, it.allows_unserved) = (Some(limit.parse().unwrap()), true))
    };
    let table = |header: &str| distances(&format!("from,to,{header}\nA,p,1\nA,q,2\nB,r,3"));
    for (folder, limit, expected) in [
        (Folder::some("", "id,lat,lon\np,47,9\nq,47.1,9"), "200m", 0.2),
        (Folder::some("", "id,lat,lon\np,47,9\nq,47.1,9"), "5 mi", 8.04672),
        (table("Distance (m)"), "5km", 5000.0),
        (table("Total_Minutes"), "1.5h", 90.0),
        (table("distance"), "7", 7.0),
    ] {
        assert_eq!(limited(folder, limit).load().tables.places.max_distance(), Some(expected));
    }
    for unknown in [Folder::customers(CUSTOMERS), table("distance"), table("dist_min"), table("time_m")] {
        limited(unknown, "200m").fails(ErrorKind::Value, &["--max-distance 200m has a unit", "unknown"]);
    }
    limited(table("km"), "30min").fails(ErrorKind::Value, &["is a time", "in km"]);
}

#[test]
fn an_id_within_a_label_is_pointed_out() {
    distances("home,to_A,to_B\np,1,2\nq,3,4\nr,5,6").fails(ErrorKind::Value, &["\"to_A\"", "if it means \"A\""]);
}

#[test]
fn a_blank_does_not_skip_a_site_that_is_required_or_open_today() {
    let sites = |header: &str, cell: &str| {
        Folder::sites(format!("id,cost,x,y,{header}\nA,1,0,0,\nB,1,,,{cell}")).flags("blank sites.x=skip")
    };
    for (header, cell) in [("status", "required"), ("required", "yes"), ("current", "yes")] {
        sites(header, cell).fails(ErrorKind::Value, &["row 3", "is not skipped", "--ignore sites.B"]);
        assert_eq!(sites(header, cell).flags("ignore sites.B").load().site_ids(), ["A"]);
        assert_eq!(sites(header, "").load().site_ids(), ["A"]);
    }
    let existing = sites("note", "old").flags("blank existing.x=skip").with(|it| it.existing = it.sites.clone());
    existing.fails(ErrorKind::Value, &["is open today", "--ignore existing.B"]);
    let towns = Folder::some("", "id,x,y,status\np,0,8,\nq,,,required").flags("blank customers.x=skip");
    towns.fails(ErrorKind::Value, &["is required"]);
}

#[test]
fn a_blank_in_the_selecting_column_is_doubted() {
    let towns = |rows: &str| Folder::customers(format!("id,year,x,y\n{rows}")).flags("only customers.year=2024");
    let pivot = towns("p,2023,0,8\nq,,3,4\np,2024,0,8\nq,,3,4");
    pivot.load().says("warning").says("2 rows with a blank in a column that selects the rows (rows 3, 5)");
    pivot.flags("accept skipped-rows").load().quietly();
    let decimals = towns("p,2024,0,8\nq,2024.00,3,4\nr,2024.5,6,0\nTotal,,9,12");
    assert_eq!(decimals.load().quietly().customer_ids(), ["p", "q"]);
}

#[test]
fn a_column_that_may_not_mean_cover_is_doubted() {
    for header in ["not_covered", "uncovered", "km"] {
        let folder =
            Folder::some("", "").pairs(PairFile::Covers, format!("site,customer,{header}\nA,p,1\nA,q,0\nB,q,1"));
        folder.load().says("warning").says(&format!("--column covers.value={header}"));
        folder.column(&format!("covers.value={header}")).load().quietly();
    }
}
