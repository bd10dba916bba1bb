use uflp_tables::{ErrorKind, PairFile};

use crate::folder::Folder;

/// Sites with these fixed costs, and no other evidence.
fn costs(separator: char, cells: &[&str]) -> Folder {
    let rows = cells.iter().enumerate().map(|(index, cell)| format!("s{index}|\"{cell}\"|0|0\n"));
    Folder::sites(format!("id|fixed_cost|x|y\n{}", rows.collect::<String>()).replace('|', &separator.to_string()))
}

#[test]
fn spellings_of_one_number() {
    for cell in [
        "1234567.5",
        "1234567,5",
        "1,234,567.50",
        "1.234.567,5",
        "1 234 567,5",
        "1\u{202f}234\u{a0}567.5",
        "1'234'567.5",
        "12,34,567.5",
        "$1,234,567.50",
        "1.234.567,50 €",
        "EUR 1234567.5",
        "US$ 1234567.5",
        "R$ 1.234.567,50",
        "1234567,50 zł",
        "kr. 1.234.567,50",
        "1.2345675E+06",
        "1,2345675e6",
        "+1234567.5",
        "１２３４５６７．５",
    ] {
        assert_eq!(costs(';', &[cell]).load().quietly().fixed_costs(), [1_234_567.5], "{cell}");
    }
    for cell in ["-1200", "−1200", "(1,200.00)", "-$1200", "$-1200", "-1.200,- €"] {
        assert_eq!(costs(';', &[cell]).load().says("negative").fixed_costs(), [-1200.0], "{cell}");
    }
    assert_eq!(costs(';', &[" $-   ", "$ -", " $1,200.00 "]).load().quietly().fixed_costs(), [0.0, 0.0, 1200.0]);
    assert_eq!(costs(';', &[" -   € "]).load().fixed_costs(), [0.0]);
    assert_eq!(costs(';', &["$.5", ".25", "7."]).load().fixed_costs(), [0.5, 0.25, 7.0]);
}

#[test]
fn near_numbers_are_refused() {
    for cell in [
        "12k", "1.5M", "3 m", "K€ 12", "10-12", "12%", "1,2,3", "1.23.456", "12 34", "NaN", "inf", "1e999", "-", "$",
        ".", "1e", "--1", "0x10",
    ] {
        costs(';', &[cell]).fails(ErrorKind::Value, &[cell, "not a number"]);
    }
}

#[test]
fn the_column_settles_a_doubtful_number() {
    assert_eq!(costs(';', &["1.234", "12.5"]).load().quietly().fixed_costs(), [1.234, 12.5]);
    assert_eq!(costs(';', &["1.234", "12,5"]).load().quietly().fixed_costs(), [1234.0, 12.5]);
    assert_eq!(costs(',', &["1.234", "1.234.567"]).load().quietly().fixed_costs(), [1234.0, 1_234_567.0]);
    assert_eq!(costs(',', &["1,234", "0,125"]).load().quietly().fixed_costs(), [1.234, 0.125]);
}

#[test]
fn weaker_evidence_settles_it_with_a_warning() {
    assert_eq!(costs(',', &["1.234"]).load().quietly().fixed_costs(), [1.234]);
    assert_eq!(costs(',', &["12,500", "950"]).load().says("--decimal sites=comma").fixed_costs(), [12500.0, 950.0]);
    assert_eq!(costs('\t', &["12.500 €"]).load().says("read as 12500").fixed_costs(), [12500.0]);
    let beside_commas = Folder::sites("id;fixed_cost;x;y\nA;12.500;0,5;0\n");
    assert_eq!(beside_commas.load().says("read as 12500").fixed_costs(), [12500.0]);
}

#[test]
fn without_evidence_a_flag_must_say() {
    for folder in [costs(';', &["12.500"]), costs('\t', &["12.500"]), costs(',', &["12.500", "950"])] {
        folder.fails(ErrorKind::Ambiguous, &["row 2", "12.5 or 12500", "--decimal sites=comma"]);
        let folder = folder.with(|request| request.decimals.push("sites=comma".parse().unwrap()));
        assert_eq!(folder.load().fixed_costs()[0], 12500.0);
    }
    let pasted_degrees = Folder::new("id;cost;lat;lon\nA;12.500;50.12;8.68\n", "id,lat,lon\np,50,8\n");
    pasted_degrees.fails(ErrorKind::Ambiguous, &["12.500"]);
    let settled = pasted_degrees.with(|request| request.decimals.push("comma".parse().unwrap())).load();
    assert_eq!((settled.fixed_costs()[0], settled.tables.places.sites()[0].position), (12500.0, Some([8.68, 50.12])));
}

#[test]
fn a_column_has_one_mark_and_one_unit() {
    costs(';', &["1.5", "2.5", "3,5"]).fails(ErrorKind::Value, &["row 4", "3,5", "decimal point"]);
    costs(';', &["$10", "10 €"]).fails(ErrorKind::Value, &["row 3", "another unit"]);
}

#[test]
fn a_pair_table_looks_ahead_for_evidence() {
    let folder = |last| {
        Folder::new("id,cost\nA,1\n", "id\np\nq\n")
            .pairs(PairFile::Distances, format!("from;to;km\nA;p;1.234\nA;q;{last}\n"))
    };
    assert_eq!(folder("2,5").load().costs(), [1234.0, 2.5]);
    assert_eq!(folder("2.5").load().costs(), [1.234, 2.5]);
    folder("2").fails(ErrorKind::Ambiguous, &["--decimal distances=point"]);
}

#[test]
fn the_pair_table_settles_a_doubt_about_places() {
    let folder = |value: &str| {
        Folder::new("id,cost\nA,42.000\n", "id,demand\n0410.1,1.204\n")
            .pairs(PairFile::Distances, format!("fid,site,customer,km\n1,A,0410.1,{value}\n"))
    };
    let loaded = folder("\"31,5\"").load().says("read as 1204");
    assert_eq!((loaded.fixed_costs(), loaded.tables.places.demands()), (&[42000.0][..], &[1204.0][..]));
    assert_eq!(folder("31.5").load().quietly().tables.places.demands(), [1.204]);
}
