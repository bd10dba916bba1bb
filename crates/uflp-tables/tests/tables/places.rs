use uflp_core::SiteRule::{Excluded, Free, Required};
use uflp_core::Solution;
use uflp_tables::{ErrorKind, PairFile};

use crate::folder::{CUSTOMERS, Folder, INF, SITES};

#[test]
fn cost_is_rate_times_demand_times_distance() {
    let loaded = Folder::sites(SITES).with(|request| request.rate = Some(0.5)).load().quietly();
    assert_eq!(loaded.costs(), [4.0, 5.0, 5.0, 5.0, 9.0, 0.0]);
}

#[test]
fn usual_headers_are_found() {
    for header in [
        "Warehouse_ID,Fixed Cost,X,Y",
        "SITE,fixedCost,X_COORD,Y_COORD",
        "Facility name,Annual fixed cost (€),Easting,Northing",
        "Standort,Fixkosten [EUR],POINT_X,POINT_Y",
        "Anything,opening_cost_usd,x_km,y_km",
        ",cost,x,y",
    ] {
        let loaded = Folder::sites(format!("{header}\nA,10,0,0\nB,20,6,0\n")).load().quietly();
        assert_eq!((loaded.site_ids(), loaded.fixed_costs()), (vec!["A", "B"], &[10.0, 20.0][..]), "{header}");
    }
}

#[test]
fn the_surest_header_wins_and_equals_need_a_choice() {
    let loaded = Folder::sites("fid,Name,site_id,cost,fixed_cost,x,y\n1,Mill,A,5,10,0,0\n").load();
    assert_eq!((loaded.site_ids(), loaded.fixed_costs()), (vec!["A"], &[10.0][..]));
    assert_eq!(loaded.tables.places.sites()[0].name.as_deref(), Some("Mill"));

    let zoned = Folder::customers("Zone ID,Customer,x,y\n1,p,0,0\n1,q,0,0\n").load();
    assert_eq!(zoned.tables.places.customers()[1].id, "q");

    let folder = Folder::customers("id,Demand 2024,Demand 2025,x,y\np,1,2,0,0\n");
    folder.fails(ErrorKind::Ambiguous, &["Demand 2024", "Demand 2025", "--column customers.demand="]);
    assert_eq!(folder.column("customers.demand=demand 2025").load().tables.places.demands(), [2.0]);
}

#[test]
fn demand_is_one_without_a_column() {
    let folder = Folder::customers("GEOID,POP2000,POP1990,x,y\np,70,60,0,1\n");
    assert_eq!(folder.load().says("demand of 1").says("POP2000").tables.places.demands(), [1.0]);
    let folder = folder.column("customers.demand=POP2000");
    assert_eq!(folder.load().says(r#"demand = "POP2000""#).tables.places.demands(), [70.0]);
    folder.column("customers.demand=POP2010").fails(ErrorKind::Column, &["POP2010", "POP2000"]);
}

#[test]
fn ids_that_look_like_headers_or_totals_are_kept() {
    let loaded = Folder::customers("name,demand,x,y\nStore,5,0,1\nTotal Wine,5,1,1\nTotal,7,2,2\n").load();
    assert_eq!(loaded.says("read as a place").tables.places.demands(), [5.0, 5.0, 7.0]);
    let folder = Folder::customers("name\nDemand 1\nCustomer\n");
    assert_eq!(
        folder.pairs(PairFile::Costs, ",A,B\nDemand 1,1,2\nCustomer,3,4\n").load().costs(),
        [1.0, 2.0, 3.0, 4.0]
    );
}

#[test]
fn a_total_row_is_skipped_with_a_warning() {
    for total in ["Total,6,9,12", "Grand Total,6,,", "TOTAL:,99,,", ",6,,", "Total demand,6,,"] {
        assert_eq!(
            Folder::customers(format!("{CUSTOMERS}{total}\n")).load().says("totals").tables.places.demands().len(),
            3
        );
    }
}

#[test]
fn one_fixed_cost_for_all() {
    let folder = Folder::sites("id,x,y\nA,0,0\n");
    folder.fails(ErrorKind::Column, &["--fixed-cost"]);
    assert_eq!(folder.with(|request| request.fixed_cost = Some(7.0)).load().fixed_costs(), [7.0]);
    let replaced = Folder::sites(SITES).with(|request| request.fixed_cost = Some(7.0)).load().says("replaces");
    assert_eq!(replaced.fixed_costs(), [7.0, 7.0]);
}

#[test]
fn statuses() {
    let sites = |header: &str, [a, b, c]: [&str; 3]| {
        Folder::sites(format!("id,cost,x,y,{header}\nA,1,0,0,{a}\nB,1,0,0,{b}\nC,1,0,0,{c}\n"))
    };
    let expected = [Required, Excluded, Free];
    assert_eq!(sites("Status", [" REQUIRED", "Excluded", "candidate"]).load().tables.instance.site_rules(), expected);
    assert_eq!(sites("required,excluded", ["yes,no", "0,TRUE", ","]).load().tables.instance.site_rules(), expected);
    sites("required,excluded", ["x,x", "", ""]).fails(ErrorKind::Value, &["both"]);
    for (header, cells) in
        [("Must close", ["yes", "", ""]), ("Available", ["no", "yes", "yes"]), ("Include?", ["N", "Y", "Y"])]
    {
        assert_eq!(sites(header, cells).load().quietly().tables.instance.site_rules(), [Excluded, Free, Free]);
    }
    sites("Available", ["2027", "now", ""]).load().quietly();
    sites("Include", ["x", "", "x"]).load().says("sites.allowed=");
    sites("Shortlist", ["yes", "no", "no"]).load().says("\"Shortlist\" is ignored");
    Folder::customers("id,demand,x,y,Active\np,1,1,1,0\n").load().says("every customer is served");
    sites("plan", ["required", "", ""]).load().says("--column sites.status=");

    let unclear = sites("status", ["", "open", ""]);
    unclear.fails(ErrorKind::Value, &["row 3", "\"B\"", "status", "\"open\""]);
    assert_eq!(unclear.column("sites.status=").load().tables.instance.site_rules(), [Free; 3]);
}

#[test]
fn wrong_rows_are_named() {
    for (row, words) in [
        ("p,1,0,0", "also in row 2"),
        ("s,,0,0", "blank"),
        ("s,-2,0,0", "negative"),
        (",4,1,1", "id is blank"),
        ("s", "blank"),
    ] {
        Folder::customers(format!("{CUSTOMERS}{row}\n")).fails(ErrorKind::Value, &["customers.csv, row 5", words]);
    }
    Folder::customers("id,demand,x,y\np,1e99,1e99,0\n").fails(ErrorKind::Value, &["\"p\"", "limit"]);
    Folder::sites(SITES).with(|request| request.rate = Some(f64::NAN)).fails(ErrorKind::Setting, &["--rate"]);
}

#[test]
fn likely_mistakes_get_a_warning() {
    Folder::sites("id,cost,x,y,Min capacity (t)\nA,1,0,0,9\n").load().says("--column sites.capacity=");
    Folder::sites("id,Fixed cost (k€),x,y\nA,1,0,0\n").load().says("not scaled");
    Folder::new("id,cost,x,y\nA,1,2,2\n", "id,x,y\np,2,2\n").load().says("all distances are zero");
}

#[test]
fn max_distance_includes_its_limit_and_names_who_is_beyond() {
    let within = |limit| Folder::sites(SITES).with(|request| request.max_distance = Some(limit));
    assert_eq!(within(8.0).load().costs(), [8.0, INF, 10.0, 10.0, 18.0, 0.0]);
    within(4.0).fails(ErrorKind::Unreachable, &["2 customers", "\"p\"", "\"q\"", "--max-distance 8 would"]);
    let excluded = Folder::sites("id,cost,x,y,status\nA,1,0,0,excluded\nB,1,6,0,\n");
    excluded
        .pairs(PairFile::Distances, ",A,B\np,1,\nq,1,1\nr,1,1\n")
        .fails(ErrorKind::Unreachable, &["\"p\": only excluded"]);
}

#[test]
fn a_customer_without_demand_keeps_its_rules_and_takes_the_nearest_site() {
    let folder = Folder::new("id,cost\nA,1\nB,1\nC,1\n", "id,demand\np,0\nq,2\n");
    let loaded = folder.pairs(PairFile::Distances, ",A,B,C\np,,9,4\nq,1,2,3\n").load();
    assert_eq!(loaded.costs(), [INF, 0.0, 0.0, 2.0, 4.0, 6.0]);
    let (instance, places) = (&loaded.tables.instance, &loaded.tables.places);
    assert_eq!(places.assignment(instance, &Solution::from_open(3, 0..3)), Some(vec![2, 0]));
    assert_eq!(
        [(0, 0), (2, 0), (2, 1)].map(|(site, customer)| places.distance(instance, site, customer)),
        [None, Some(4.0), Some(3.0)]
    );
}

#[test]
fn too_many_pairs_are_refused() {
    let table = |count| (0..count).fold("id,cost,x,y\n".to_owned(), |text, id| text + &format!("{id},1,0,0\n"));
    // An instance has lower limits than a model, which holds no matrix.
    Folder::sites(table(60_000)).fails(ErrorKind::TooLarge, &["60000 sites", "50000"]);
    Folder::new(table(20_000), table(20_000)).fails(ErrorKind::TooLarge, &["20000 customers", "200000000"]);
    // One row too many is refused in the first pass, which keeps nothing and so cannot see the duplicate.
    Folder::sites(table(1_000_000) + "0,1,0,0\n").fails(ErrorKind::TooLarge, &["sites.csv", "1000000"]);
    assert_eq!(Folder::sites(table(50_000) + "Total,50000,,\n").load().site_ids().len(), 50_000);
}

#[test]
fn subtotals_and_averages_are_skipped() {
    let rows = [
        "p,1,0,8",
        "q,2,3,4",
        "West Total,3,,",
        "r,4,6,0",
        "s,5,1,1",
        "East Total,9,,",
        "Total,12,,",
        "Average,3,2,3",
        "Max,5,,",
    ];
    let placed = Folder::customers(format!("id,demand,x,y\n{}\n", rows.join("\n")));
    assert_eq!(placed.load().says("and 4 more").customer_ids(), ["p", "q", "r", "s"]);
    let rows = rows.map(|row| row.split(',').take(2).collect::<Vec<_>>().join(","));
    let unplaced = Folder::customers(format!("id,demand\n{}\n", rows.join("\n")));
    let unplaced = unplaced.pairs(PairFile::Distances, ",A,B\np,1,1\nq,1,1\nr,1,1\ns,1,1\n");
    assert_eq!(unplaced.load().customer_ids(), ["p", "q", "r", "s"]);
}

#[test]
fn a_place_with_its_own_coordinates_is_no_total() {
    for id in ["Total (Hamburg)", "Suma", "Max"] {
        let loaded = Folder::customers(format!("{CUSTOMERS}{id},6,7,7\n")).load();
        assert_eq!(loaded.customer_ids(), ["p", "q", "r", id]);
    }
    assert_eq!(Folder::customers(format!("{CUSTOMERS}Total,6,3,4\n")).load().customer_ids().len(), 3);
}
