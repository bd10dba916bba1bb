use uflp_tables::{ErrorKind, Origin, PairFile};

use crate::folder::{Folder, INF, SITES};

const EXPECTED: [f64; 4] = [1.5, 2.5, 3.5, 4.5];

fn distances(table: &str) -> Folder {
    among("A B", "p q", table)
}

fn among(sites: &str, customers: &str, table: &str) -> Folder {
    let sites: String = sites.split(' ').map(|id| format!("{id},1\n")).collect();
    let customers: String = customers.split(' ').map(|id| format!("{id},1\n")).collect();
    Folder::new(format!("id,cost\n{sites}"), format!("id,demand\n{customers}")).pairs(PairFile::Distances, table)
}

/// The four pairs under `header`, with `$s`, `$c` and `$v` in `row` for site, customer and value.
fn long(header: &str, row: &str) -> String {
    let pairs = [("A", "p", "1.5"), ("B", "p", "2.5"), ("A", "q", "3.5"), ("B", "q", "4.5")];
    let rows =
        pairs.map(|(site, customer, value)| row.replace("$s", site).replace("$c", customer).replace("$v", value));
    format!("{header}\n{}\n", rows.join("\n"))
}

#[test]
fn long_tables_as_programs_export_them() {
    for (header, row) in [
        ("InputID,TargetID,Distance", "$s,$c,$v"),
        ("WKT,fid,InputID,TargetID,Distance", "\"MULTIPOINT ((1 2),(3 4))\",7,$c,$s,$v"),
        ("origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost", "$c,$s,0.1,1,0.2,$v"),
        ("OBJECTID,Name,OriginID,DestinationID,DestinationRank,Total_TravelTime,Shape_Length", "1,$s - $c,1,1,1,$v,99"),
        ("OID_,Name,OriginID,DestinationID,DestinationRank,Total_Kilometers,Total_Minutes", "1,$c - $s,1,1,1,$v,99"),
        (
            "OriginOID,DestinationOID,DestinationRank,Total_Time,Total_Distance,OriginName,DestinationName",
            "1,1,1,9,$v,$s,$c",
        ),
        ("FID,Name,OriginID,Destinatio,Total_Kilo,Total_Time", "1,$s - $c,1,1,$v,99"),
        ("OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", "1,$c,$s,$v,1"),
        (",from_id,to_id,travel_time", "0,$c,$s,$v"),
        ("from_id,to_id,travel_time_p25,travel_time_p50,travel_time_p75", "$s,$c,1,$v,9"),
        ("fromId,toId,travel_time", "$s,$c,$v"),
        ("Road km,Customer,Warehouse ID", "$v,$c,$s"),
        ("Werk;Filiale;Strecke", "$s;$c;$v"),
        ("depot,shop,miles", "$s,$c,$v mi"),
    ] {
        assert_eq!(distances(&long(header, row)).load().quietly().costs(), EXPECTED, "{header}");
    }
}

#[test]
fn equal_columns_need_a_choice() {
    let folder = distances(&long("from,to,km,miles", "$s,$c,$v,1"));
    folder.fails(ErrorKind::Ambiguous, &["km", "miles", "--column distances.value="]);
    assert_eq!(folder.column("distances.value=km").load().costs(), EXPECTED);
    let folder = distances(&long("a,b,c,d", "$c,$s,$s,$v"));
    assert_eq!(folder.column("distances.site=b").column("distances.customer=a").load().costs(), EXPECTED);
}

#[test]
fn wide_tables_either_way_round() {
    for table in [
        ",A,B\np,1.5,2.5\nq,3.5,4.5\n",
        "Road distances\n\nID,q,p\nB,4.5,2.5\nA,3.5,1.5\n",
        "A,B\np,1.5,2.5\nq,3.5,4.5\n",
        "B,A,id\n2.5,1.5,p\n4.5,3.5,q\n",
        "fid,customer,Name,A,B,Total\n1,p,Pier,1.5,2.5,4\n2,q,Quay,3.5,4.5,8\n,Total,,5,7,12\n",
        ",A,B,p,q\nA,0,9,1.5,3.5\nB,9,0,2.5,4.5\np,1.5,2.5,0,9\nq,3.5,4.5,9,0\n",
    ] {
        assert_eq!(distances(table).load().quietly().costs(), EXPECTED, "{table}");
    }
    assert_eq!(among("Depot Hub", "p q", "customer,Depot,Hub\np,1.5,2.5\nq,3.5,4.5\n").load().costs(), EXPECTED);
    assert_eq!(among("O D", "p q", ",O,D\np,1.5,2.5\nq,3.5,4.5\n").load().costs(), EXPECTED);
}

#[test]
fn a_missing_pair_is_never_zero() {
    for word in ["", "NULL", "NaN", "nan", "NA", "#N/A", "<Null>", "-", "Inf"] {
        let loaded = distances(&format!("from,to,km\nA,p,{word}\nB,p,2.5\nA,q,3.5\n")).load().says("2 of 4 pairs");
        assert_eq!(loaded.costs(), [INF, 2.5, 3.5, INF], "{word}");
    }
    distances(",A,B\np,1,-1\nq,1,1\n").fails(ErrorKind::Value, &["row 2", "\"B\"", "negative"]);
    distances(",A,B\np,1,#REF!\nq,1,1\n").fails(ErrorKind::Value, &["#REF!"]);
    distances(",A,B\np,1,1\n").fails(ErrorKind::Unreachable, &["\"q\""]);
}

#[test]
fn a_places_own_pair_is_zero() {
    let omitted = among("A B", "A B", "InputID,TargetID,Distance\nA,B,7\nB,A,7\n");
    assert_eq!(omitted.load().quietly().costs(), [0.0, 7.0, 7.0, 0.0]);
    assert_eq!(among("A B", "A B", ",A,B\nA,,7\nB,7,-\n").load().quietly().costs(), [0.0, 7.0, 7.0, 0.0]);
    let all_to_all = among("B", "A B C", "InputID,TargetID,Distance\nA,B,1\nA,C,2\nB,A,1\nB,C,3\nC,A,2\nC,B,3\n");
    assert_eq!(all_to_all.load().quietly().costs(), [1.0, 0.0, 3.0]);
}

#[test]
fn equal_ids_of_different_places_are_not_zero() {
    let by_values = among("1 2", "1 2 3", "from_id,to_id,travel_time\n1,1,5\n1,2,6\n1,3,7\n2,1,8\n2,3,9\n");
    assert_eq!(by_values.load().says("different places").costs(), [5.0, 8.0, 6.0, INF, 7.0, 9.0]);
    let by_positions = Folder::new(SITES, "id,x,y\nA,50,50\n").pairs(PairFile::Distances, "site,customer,km\nB,A,3\n");
    assert_eq!(by_positions.load().says("different places").costs(), [INF, 3.0]);
}

#[test]
fn shared_ids_are_oriented_by_those_that_differ() {
    let expected = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    assert_eq!(among("1 2", "1 2 3", ",1,2\n1,1,2\n2,3,4\n3,5,6\n").load().quietly().costs(), expected);
    assert_eq!(among("1 2", "1 2 3", ",1,2,3\n1,1,3,5\n2,2,4,6\n").load().quietly().costs(), expected);

    // The first hundreds of rows fit both ways.
    let ids = |count: usize| (1..=count).map(|id| id.to_string()).collect::<Vec<_>>().join(" ");
    let pairs = || (1..=21).flat_map(|customer| (1..=20).map(move |site| (customer, site, 100 * customer + site)));
    let rows: String = pairs().map(|(customer, site, value)| format!("{customer},{site},{value}\n")).collect();
    let loaded = among(&ids(20), &ids(21), &format!("from_id,to_id,travel_time\n{rows}")).load().quietly();
    assert_eq!(loaded.costs(), pairs().map(|(_, _, value)| f64::from(value)).collect::<Vec<_>>());
}

#[test]
fn an_asymmetric_table_that_fits_both_ways_is_never_read_silently() {
    let (sites_first, customers_first) = ([1.0, 3.0, 2.0, 4.0], [1.0, 2.0, 3.0, 4.0]);
    for table in [",1,2\n1,1,2\n2,3,4\n", "from,to,km\n1,1,1\n1,2,2\n2,1,3\n2,2,4\n"] {
        let folder = || among("1 2", "1 2", table);
        folder().fails(ErrorKind::Ambiguous, &["--origins"]);
        assert_eq!(folder().with(|request| request.origin = Some(Origin::Sites)).load().costs(), sites_first);
        assert_eq!(folder().with(|request| request.origin = Some(Origin::Customers)).load().costs(), customers_first);
    }
    assert_eq!(among("1 2", "1 2", "customer\\site,1,2\n1,1,2\n2,3,4\n").load().costs(), customers_first);
    assert_eq!(among("1 2", "1 2", "site,customer,km\n1,1,1\n1,2,2\n2,1,3\n2,2,4\n").load().costs(), sites_first);

    let one_way_streets = among("A B", "A B", "origin,destination,km\nA,B,7\nB,A,8\n");
    assert_eq!(one_way_streets.load().says("--origins customers").costs(), [0.0, 8.0, 7.0, 0.0]);
}

#[test]
fn a_repeated_pair_must_agree() {
    let table = long("from,to,km", "$s,$c,$v");
    assert_eq!(distances(&format!("{table}A,p,1.50\n")).load().says("repeated").costs(), EXPECTED);
    distances(&format!("{table}A,p,9\n")).fails(ErrorKind::Ambiguous, &["row 6", "\"A\" to \"p\"", "9", "1.5"]);
    distances(",A,B,A\np,1,2,3\nq,1,2,1\n").fails(ErrorKind::Ambiguous, &["duplicate"]);
}

#[test]
fn unknown_ids_are_refused_unless_skipped() {
    let table = long("from,to,km", "$s,$c,$v");
    for (row, words) in [("C,p,1", "\"C\" is neither"), ("a,p,1", "it is not \"A\""), ("q,p,1", "\"q\" is not a site")]
    {
        let folder = distances(&format!("{table}{row}\n"));
        folder.fails(ErrorKind::Value, &["row 6", "\"from\"", words]);
        assert_eq!(folder.with(|request| request.skip_unknown_ids = true).load().says("skipped").costs(), EXPECTED);
    }
    among("A", "0410.10", "from,to,km\nA,410.1,1\n").fails(ErrorKind::Value, &["410.1", "0410.10"]);
    distances(",A,Bee\np,1,2\nq,1,2\n").fails(ErrorKind::Value, &["row 1", "Bee"]);
    distances(",a,b\np,1,2\nq,1,2\n").fails(ErrorKind::Value, &["it is not \"A\""]);
}

#[test]
fn total_costs_are_not_multiplied() {
    let folder = || Folder::sites(SITES).pairs(PairFile::Costs, ",A,B\np,1,2\nq,3,4\nr,5,6\n");
    let loaded = folder().with(|request| request.rate = Some(9.0)).load().says("--rate has no effect");
    assert_eq!(loaded.costs(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(
        folder().with(|request| request.max_distance = Some(8.0)).load().costs(),
        [1.0, INF, 3.0, 4.0, 5.0, 6.0]
    );
    let unplaced = distances("").pairs(PairFile::Costs, long("site,customer,distance,cost", "$s,$c,9,$v"));
    assert_eq!(unplaced.load().quietly().costs(), EXPECTED);
    unplaced.with(|request| request.max_distance = Some(8.0)).fails(ErrorKind::Setting, &["coordinates"]);
    // Demands of 1 multiply nothing.
    let costs = || distances(&long("site,customer,cost", "$s,$c,$v"));
    costs().load().quietly();
    costs().with(|request| request.rate = Some(2.0)).load().says("use --costs");
    Folder::new(SITES, "id,demand\np,3")
        .pairs(PairFile::Distances, "site,customer,cost\nA,p,1\nB,p,2")
        .load()
        .says("use --costs");
}

#[test]
fn an_own_pair_that_is_ruled_out_stays_so() {
    for table in ["site,customer,km\nA,A,Inf\nA,B,7\nB,A,7\nB,B,NaN\n", ",A,B\nA,Inf,7\nB,7,NULL\n"] {
        assert_eq!(among("A B", "A B", table).load().says("2 of 4").costs(), [INF, 7.0, 7.0, INF], "{table}");
    }
    assert_eq!(among("A B", "A B", ",A,B\nA,0,7\nB,7,NaN\n").load().costs(), [0.0, 7.0, 7.0, INF]);
    assert_eq!(among("A B", "A B", ",A,B\nA,NA,7\nB,7,NA\n").load().quietly().costs(), [0.0, 7.0, 7.0, 0.0]);
}

#[test]
fn equal_row_numbers_alone_make_no_zero() {
    let sparse = among("1 2", "1 2 3", "site,customer,km\n1,2,4\n2,1,5\n2,3,6\n");
    assert_eq!(sparse.load().says("share a row number").costs(), [INF, 5.0, 4.0, INF, INF, 6.0]);
    let one_way = among("1 2", "1 2 3", "site,customer,km\n1,1,Inf\n2,1,5\n2,3,6\n");
    one_way.fails(ErrorKind::Unreachable, &["\"2\""]);
    let complete = among("1 2", "1 2", "InputID,TargetID,Distance\n1,2,7\n2,1,7\n");
    assert_eq!(complete.load().quietly().costs(), [0.0, 7.0, 7.0, 0.0]);
    let nearest = among("1 2 3", "1 2 3", "InputID,TargetID,Distance\n1,2,7\n2,1,7\n3,2,8\n");
    assert_eq!(nearest.load().says("if they are different places").costs()[0], 0.0);
}

#[test]
fn a_triangle_can_be_read_both_ways() {
    let symmetric = |folder: Folder| folder.with(|request| request.symmetric = true).load().quietly().costs();
    let long = among("A B C", "A B C", "from,to,km\nB,A,5\nC,A,9\nC,B,3\n");
    long.load().says("--symmetric");
    let wide = among("A B C", "A B C", ",A,B,C\nA,0,,\nB,5,0,\nC,9,3,0\n");
    wide.fails(ErrorKind::Ambiguous, &["--symmetric"]);
    for folder in [long, wide] {
        assert_eq!(symmetric(folder), [0.0, 5.0, 9.0, 5.0, 0.0, 3.0, 9.0, 3.0, 0.0]);
    }
    let mixed = distances("from,to,km\nA,p,1.5\np,B,2.5\nq,A,3.5\nB,q,4.5\n");
    mixed.load().says("--symmetric");
    assert_eq!(symmetric(mixed), EXPECTED);
}
