//! Ids and values never come from two tables that share a sheet.

use uflp_tables::{ErrorKind, PairFile};

use crate::folder::Folder;

fn alone(table: &str) -> Folder {
    Folder::some("", "").pairs(PairFile::Distances, table).flags("origins customers")
}

fn with_places(table: &str) -> Folder {
    Folder::some("id\nA\nB\nC\nD", "id\np\nq\nr\ns").pairs(PairFile::Distances, table)
}

#[test]
fn a_second_matrix_is_not_read_under_the_first_header() {
    for second in [",B,A", ",C,D", "km,B,A", "minutes,B,A", "Note: new,B,A", "Total,D,C", ",C,"] {
        for gap in ["", "\n"] {
            let table = format!("km,A,B\np,1,2\nq,3,4\n{gap}{second}\nr,5,6\ns,7,8");
            with_places(&table).fails(ErrorKind::Ambiguous, &["seems to head a second table"]);
            with_places(&table).flags("skip").fails(ErrorKind::Ambiguous, &["second table"]);
            if second != ",C," {
                alone(&table).fails(ErrorKind::Ambiguous, &["second table", "--accept one-table"]);
            }
        }
    }
    let ignored = "km,A,B\np,1,2\nminutes,B,A\nq,5,6";
    alone(ignored).flags("ignore distances.minutes").fails(ErrorKind::Ambiguous, &["row 3", "second table"]);
    let captions = alone(",A,B\np,1,2\n,North,South\nq,5,6").flags("accept one-table");
    assert_eq!(captions.load().quietly().costs(), [1.0, 2.0, 5.0, 6.0]);
}

#[test]
fn a_second_header_of_numbers_is_refused_or_doubted() {
    let table = |second: &str| format!("from,1,2,3\np,4,9,6\nq,8,5,7\n{second}\nr,6,9,4");
    for second in [",3,1,2", "from,4,5,6", "\nfrom,17,40,23"] {
        alone(&table(second)).flags("skip").fails(ErrorKind::Ambiguous, &["second table"]);
    }
    for second in ["\nminutes,3,1,2", "\nrest,4,5,6"] {
        alone(&table(second)).load().says("warning").says("second table");
    }
    alone("from,1,2\n1,4,5\n2,7,4\npart two,2,1\n3,3,5").load().says("second table");
    // These are pairs.
    for row in ["s,3,1,2", "\ns,7,5,9"] {
        assert_eq!(alone(&table(row)).load().quietly().customer_ids(), ["p", "q", "s", "r"]);
    }
}

#[test]
fn rows_between_the_pairs_that_head_nothing_are_passed_over() {
    for table in [
        ",A,B\n,Ash,Bay\np,1,2\nq,3,4",
        ",A,B\np,1,2\n\n,A,B\nq,3,4",
        ",A,B\np,1,2\n,km,km\nq,3,4",
        ",A,B\np,1,2\n,The south,\nq,3,4",
        ",A,B\np,1,2\nq,3,4\n\n,checked by,Ann",
    ] {
        let loaded = Folder::some("id\nA\nB", "id\np\nq").pairs(PairFile::Distances, table).load();
        assert_eq!(loaded.quietly().costs(), [1.0, 2.0, 3.0, 4.0], "{table}");
    }
}

#[test]
fn a_second_list_of_pairs_is_not_read_under_the_first_header() {
    for second in ["from,to,minutes", "to,from,km", "origin,destination,time"] {
        let table = format!("from,to,km\np,A,1\n{second}\nq,A,2");
        alone(&table).fails(ErrorKind::Ambiguous, &["row 3", "second table"]);
        with_places(&table).flags("skip").fails(ErrorKind::Ambiguous, &["second table"]);
    }
}

/// All pairs among some places, under one header twice. The right table has the values `100 * from + to`, in another order.
fn side_by_side(header: &str, places: usize, order: impl Fn(usize) -> usize) -> Folder {
    let row = |index: usize| {
        let [[from, to], [start, end]] = [index, order(index)].map(|it| [it / places + 1, it % places + 1]);
        let between = if header.contains(",,") { "," } else { "" };
        format!("\n{from},{to},0.5,{between}{start},{end},{}", 100 * start + end)
    };
    let ids: String = (1..=places).map(|id| format!("\n{id}")).collect();
    let table = header.to_owned() + &(0..places * places).map(row).collect::<String>();
    Folder::some("", &format!("id{ids}")).pairs(PairFile::Distances, table).flags("origins customers")
}

#[test]
fn the_values_of_one_list_of_pairs_go_with_its_own_ids() {
    let right: Vec<f64> = (0..144).map(|it| f64::from(100 * (it / 12 + 1) + it % 12 + 1)).collect();
    let orders: [fn(usize) -> usize; 3] = [
        |row| row % 12 * 12 + row / 12,
        |row| 143 - row,
        // The two agree in the rows that are previewed.
        |row| if row < 120 { row } else { 263 - row },
    ];
    for order in orders {
        for header in [
            "from,to,km,,from,to,minutes",
            "from,to,km,,origin,destination,minutes",
            "i,j,km,,i,j,minutes",
            "i,j,km,i,j,minutes",
        ] {
            let value = format!("distances.value=#{}", header.split(',').count());
            let folder = side_by_side(header, 12, order).column(&value).flags("layout long");
            assert_eq!(folder.load().costs(), right, "{header}");
            folder.column("distances.customer=#1").fails(ErrorKind::Ambiguous, &["side by side", "name those of one"]);
        }
        for header in ["from,to,km,origin,destination,minutes", "from,to,km,,a,b,minutes", "from,to,km,a,b,minutes"] {
            side_by_side(header, 12, order)
                .column("distances.value=minutes")
                .load()
                .says("may hold the ids of another");
        }
    }
    let joined = side_by_side("from,to,km,,from,to,minutes", 12, |row| row).column("distances.value=#7");
    assert_eq!(joined.load().quietly().costs(), right);
}

#[test]
fn numbers_may_be_the_ids_of_a_second_table_of_places() {
    let rows = "\n1,0,8,,3,50\n2,3,4,,1,70\n3,6,0,,2,90";
    for header in ["id,x,y,,shop,demand", "zona,x,y,,punto,demand"] {
        let folder = Folder::customers(header.to_owned() + rows);
        folder.load().says("warning").says("may hold the ids of another");
        folder.flags("accept one-table").load().quietly();
    }
    let alike = Folder::customers("zona,x,y,,zona,demand".to_owned() + rows).load().says("2 tables stand side by side");
    assert_eq!(alike.tables.places.demands(), [1.0; 3]);
    Folder::some("id\nA", "id,name,,id,demand\n1,Ash,,2,50\n2,Bay,,1,70")
        .pairs(PairFile::Distances, ",A\n1,5\n2,6")
        .load()
        .says("may hold the ids of another");
    // In the same order they are one table.
    let joined = Folder::customers("id,x,y,,shop,demand\n1,0,8,,1,50\n2,3,4,,2,70").load().quietly();
    assert_eq!(joined.tables.places.demands(), [50.0, 70.0]);

    let matrices = alone("km,1,2,,km,3,4\n1,5,6,,2,1,2\n2,7,8,,1,3,4").load().says("2 tables stand side by side");
    assert_eq!(matrices.costs(), [5.0, 6.0, 7.0, 8.0]);
}

#[test]
fn a_narrower_table_above_is_not_skipped_in_silence() {
    let table = ",A,B\np,1,2\n\n,C,D,E,F\nq,1,2,3,4\nr,5,6,7,8\ns,4,3,2,1";
    alone(table).load().says("warning").says("row 2: skipped, as it is above the header");
    Folder::customers("Year,2024\nid,x,y,demand\np,0,8,1").load().quietly();
}

#[test]
fn selecting_rows_does_not_hide_a_second_header() {
    let towns = "year,id,x,y\n2024,p,0,8\n2023,q,1,1\nyear,id,y,x\n2024,q,4,3";
    Folder::customers(towns)
        .flags("only customers.year=2024")
        .load()
        .says("row 4: this row seems to head a second table");
}

#[test]
fn the_ids_again_in_another_order_may_start_a_second_table() {
    let table = |header: &str, count: usize, other: fn(usize, usize) -> usize| {
        let rows: String = (0..count).map(|row| format!("\np{row},{row}000,5,p{},9", other(row, count))).collect();
        Folder::customers(header.to_owned() + &rows).load()
    };
    for (header, count) in [("id,x,y,customer,demand", 3), ("town,x,y,name,demand", 3), ("id,x,y,customer,demand", 900)]
    {
        table(header, count, |row, count| count - 1 - row).says("may hold the ids of another");
        table(header, count, |row, _| row).quietly();
    }
    table("id,x,y,hub,demand", 6, |row, _| row % 2).quietly();
}
