//! Every filled cell is used or accounted for.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;
use uflp_tables::{Account, ErrorKind, PairFile};

use crate::folder::{Folder, Loaded};
use crate::properties::seeded;

type Grid = Vec<Vec<String>>;

fn grid(text: &str) -> Grid {
    text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

fn text(grid: &Grid) -> String {
    grid.iter().map(|row| row.join(",") + "\n").collect()
}

/// Sites, customers and pairs. An empty text is a table that is not given.
const PROBLEMS: [[&str; 3]; 6] = [
    ["id,fixed_cost,x,y\nA,10,2,3\nB,20,6,5", "id,demand,x,y\np,4,7,8\nq,2,3,4\nr,3,6,9", ""],
    ["", "town,population,lat,lon\np,4,50.1,8\nq,2,50.3,9\nr,3,51.2,7", ""],
    [
        "id,cost\nA,10\nB,20",
        "id,demand\np,4\nq,2",
        "from,to,km\nA,p,3\nA,q,4\nB,p,5\nB,q,6\np,A,3\nA,B,9\nq,A,4\np,B,5",
    ],
    ["id,cost\nA,10\nB,20", "id,demand\np,4\nq,2\nr,5", "place,A,B\np,3,4\nq,5,6\nr,7,2"],
    ["", "", "site,customer,km\nA,p,3\nA,q,4\nB,p,5\nB,q,6"],
    ["", "", "site,p,q,r,fixed cost\nA,3,4,9,20\nB,5,6,2,30\ndemand,2,7,4,"],
];

/// What people add around a table.
#[derive(Debug, Clone)]
enum Clutter {
    /// A row with these cells, anywhere from above the header to below the last row.
    Row(&'static str, Index),
    HeaderAgain(Index),
    /// A last column with this header and these values in turn.
    Column(&'static str, &'static [&'static str]),
    /// A table to the right, after an empty column.
    Beside(&'static str),
}

fn clutter() -> impl Strategy<Value = Clutter> {
    let rows = vec!["Survey of 2031", "Source: our own", "Total,9", ",,8", ",,,,,,7", "Z,z,4", "# draft,old"];
    let values: Vec<&[&str]> = vec![&["red", "blue"], &["17", "23", "41"], &["", "", "5"], &["yes", "no"]];
    let beside = vec!["Site,Customer,Distance\nA,q,8\nB,p,2\nC,p,3\nC,q,7\nD,p,3\nD,q,5", "Depot,Rent\nK,70\nL,80"];
    prop_oneof![
        (select(rows), any::<Index>()).prop_map(|(row, at)| Clutter::Row(row, at)),
        any::<Index>().prop_map(Clutter::HeaderAgain),
        (select(vec!["notes", "area", "Total", "", "year"]), select(values))
            .prop_map(|(it, values)| Clutter::Column(it, values)),
        select(beside).prop_map(Clutter::Beside),
    ]
}

impl Clutter {
    fn add_to(&self, table: &mut Grid) {
        let width = table.iter().map(Vec::len).max().unwrap();
        match *self {
            Self::Row(row, at) => table.insert(at.index(table.len() + 1), grid(row).remove(0)),
            Self::HeaderAgain(at) => table.insert(1 + at.index(table.len()), table[0].clone()),
            Self::Column(header, values) => {
                for (row, cell) in table.iter_mut().zip([header].iter().chain(values.iter().cycle())) {
                    row.resize(width, String::new());
                    row.push((*cell).to_owned());
                }
            }
            Self::Beside(other) => {
                table.resize(table.len().max(other.lines().count()), Vec::new());
                for (row, cells) in table.iter_mut().zip(grid(other)) {
                    row.resize(width + 1, String::new());
                    row.extend(cells);
                }
            }
        }
        // As a spreadsheet saves it.
        let width = table.iter().map(Vec::len).max().unwrap();
        table.iter_mut().for_each(|row| row.resize(width, String::new()));
    }
}

fn load(tables: &[Grid; 3], settings: &str) -> Option<Loaded> {
    let mut folder = Folder::some(&text(&tables[0]), &text(&tables[1]));
    if !tables[2].is_empty() {
        folder = folder.pairs(PairFile::Distances, text(&tables[2]));
    }
    folder.flags(settings).try_load().ok()
}

/// All that the problem is made of.
fn content(loaded: &Loaded) -> String {
    let places = &loaded.tables.places;
    format!("{:?}", (places.sites(), places.customers(), places.demands(), loaded.fixed_costs(), loaded.costs()))
}

fn names(account: &Account, row: usize, column: usize) -> bool {
    let number = |what| if what == "column" { column as u64 + 1 } else { row as u64 + 1 };
    account.left_out.iter().any(|omission| omission.numbers.contains(&number(omission.what)))
}

/// A number that the account does not name as left out must matter: changing it changes the problem.
#[test]
fn a_number_matters_unless_it_is_accounted_for() {
    let settings = select(vec!["", "skip", "ignore customers.q", "only customers.id=p"]);
    let cases = (select(&PROBLEMS[..]), 0..3_usize, prop::collection::vec(clutter(), 1..4), settings);
    let (loads, comparisons) = (Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(seeded(150)).run(&cases, |(problem, cluttered, clutter, settings)| {
        let mut tables = problem.map(grid);
        let cluttered = (cluttered..).map(|it| it % 3).find(|&it| !tables[it].is_empty()).unwrap();
        clutter.iter().for_each(|clutter| clutter.add_to(&mut tables[cluttered]));
        let Some(loaded) = load(&tables, settings) else { return Ok(()) };
        loads.set(loads.get() + 1);
        let account = &loaded.tables.places.accounts()[cluttered];

        let filled = tables[cluttered].iter().flatten().filter(|cell| !cell.is_empty()).count() as u64;
        let left_out: u64 = account.left_out.iter().map(|omission| omission.cells).sum();
        prop_assert_eq!((account.filled_cells, account.used_cells + left_out), (filled, filled));
        for omission in &account.left_out {
            prop_assert!(loaded.notes.contains(&omission.to_string()), "{} is not in {}", omission, loaded.notes);
        }
        for (row, cells) in tables[cluttered].iter().enumerate() {
            for (column, cell) in cells.iter().enumerate().filter(|&(column, _)| !names(account, row, column)) {
                let Ok(number) = cell.parse::<f64>() else { continue };
                let mut changed = tables.clone();
                changed[cluttered][row][column] = (number + 1.0).to_string();
                let Some(other) = load(&changed, settings) else { continue };
                comparisons.set(comparisons.get() + 1);
                let is_same = content(&other) == content(&loaded);
                prop_assert!(
                    !is_same,
                    "row {}, column {} of\n{}{}",
                    row + 1,
                    column + 1,
                    text(&tables[cluttered]),
                    loaded.notes
                );
            }
        }
        Ok(())
    });
    outcome.unwrap();
    // A refusal passes, so the test would be empty if the reader refused everything.
    assert!(loads.get() >= 100 && comparisons.get() >= 450, "{loads:?} loads and {comparisons:?} comparisons");
}

#[test]
fn each_omission_has_its_count_and_its_reason() {
    let customers =
        "Survey\nid,demand,x,y,phone\np,1,0,8,555\nid,demand,x,y,phone\nq,2,3,4,556\nTotal,3,,,\nSource: us";
    let loaded = Folder::customers(customers).load();
    let account = &loaded.tables.places.accounts()[1];
    let omissions: Vec<String> = account.left_out.iter().map(ToString::to_string).collect();
    let expected = [
        "1 row above the header (row 1)",
        "1 row with the header again (row 4)",
        "1 row of totals or averages (row 6)",
        "1 row of remarks (row 7)",
        "1 column matching no field (\"phone\")",
    ];
    assert_eq!(omissions, expected);
    assert_eq!((account.filled_cells, account.used_cells), (24, 12));
}

#[test]
fn values_without_ids_are_counted_in_a_warning() {
    let rows = "A,p,1\n".to_owned() + &",,9\n".repeat(2300);
    Folder::some("", "")
        .pairs(PairFile::Distances, "site,customer,km\n".to_owned() + &rows)
        .load()
        .says("row 3: left out 2300 rows with a value and no ids");
    let unlabelled = Folder::some("", "").pairs(PairFile::Distances, "site,p,,r\nA,1,2,3\nB,4,5,6");
    unlabelled.load().says("column #3 is left out, since it has values and no label");
    unlabelled.flags("ignore distances.#3").load().quietly();
}

#[test]
fn ids_and_values_come_from_one_of_two_tables_side_by_side() {
    let both = "Depot,Fixed cost,,Customer,Demand,x,y\nA,10,,p,1,0,8\nB,20,,q,2,3,4\n,,,r,3,6,0";
    let loaded = Folder::customers(both).load().says("the one in columns #4 to #7 is read");
    assert_eq!(loaded.customer_ids(), ["p", "q", "r"]);
    // The depots have no coordinates of their own.
    Folder::sites(both).column("sites.id=Depot").fails(ErrorKind::Column, &["found no y and x columns"]);

    for between in [",", ""] {
        let rows = ["site,customer,km,@site,customer,km", "A,p,1,@B,q,5", "A,q,2,@B,p,6", ",,,@A,p,7", ",,,@A,q,8"];
        let folder = Folder::some("", "").pairs(PairFile::Distances, rows.join("\n").replace('@', between));
        assert_eq!(folder.load().says("2 tables stand side by side").costs(), [1.0, 2.0]);
        let last = folder.column(&format!("distances.value=#{}", 6 + between.len())).load();
        assert_eq!((last.site_ids(), last.costs()), (vec!["B", "A"], vec![5.0, 8.0, 6.0, 7.0]));
    }
    let matrices = "site,p,q,,site,p,q\nA,1,2,,B,7,8\nB,3,4,,A,5,6";
    assert_eq!(Folder::some("", "").pairs(PairFile::Distances, matrices).load().costs(), [1.0, 3.0, 2.0, 4.0]);
}

#[test]
fn an_empty_column_within_one_table_parts_nothing() {
    for customers in ["id,x,y,,demand\np,0,8,,4\nq,3,4,,5", "id,x,y,,depot,demand\np,0,8,,A,4\nq,3,4,,A,5"] {
        assert_eq!(Folder::customers(customers).load().quietly().tables.places.demands(), [4.0, 5.0]);
    }
    let doubtful = Folder::customers("id,x,y,,town,demand\np,0,8,,Ash,4\nq,3,4,,Bay,5");
    assert_eq!(doubtful.load().says("may hold the ids of another").tables.places.demands(), [4.0, 5.0]);
    doubtful.flags("ignore customers.town").load().quietly();
}

#[test]
fn a_remark_beside_a_row_does_not_make_it_the_header() {
    Folder::sites("종류,위도,경도,\n도서관,36.1,128.1,\n학교,36.2,128.1,뒷문\n공원,36.3,128.1,")
        .fails(ErrorKind::Column, &["위도"]);
}
