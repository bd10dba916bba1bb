use std::io::{Cursor, Write};

use uflp_core::SiteRule::{Excluded, Free};
use uflp_tables::{ErrorKind, PairFile};
use zip::write::SimpleFileOptions;

use crate::folder::{CUSTOMERS, Folder, SITES};

/// The XML of rows given as CSV. A number may have a style after `@`: 1 is `0000.00`, 2 a date, 3 `h:mm`
/// and 4 `[h]:mm:ss`.
/// `=` is a formula that was never calculated, and `=''` one that gave empty text.
pub(crate) fn rows(csv: &str) -> String {
    let cell = |text: &str| match text.split_once('@').unwrap_or((text, "0")) {
        ("=", _) => "<c><f>1+1</f><v/></c>".to_owned(),
        ("=''", _) => r#"<c t="str"><f>""</f><v></v></c>"#.to_owned(),
        ("", _) => "<c/>".to_owned(),
        (number, style) if number.parse::<f64>().is_ok() => format!(r#"<c s="{style}"><v>{number}</v></c>"#),
        _ => format!(r#"<c t="inlineStr"><is><t>{}</t></is></c>"#, text.trim_start_matches('\'')),
    };
    csv.lines().map(|line| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>())).collect()
}

/// A workbook of named sheets; a name that starts with a dot is hidden.
pub(crate) fn workbook(sheets: &[(&str, &str)], shared_strings: &str) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, text: String| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    };
    let (mut list, mut links) = (String::new(), String::new());
    for (index, (name, rows)) in sheets.iter().enumerate() {
        let state = if name.starts_with('.') { "hidden" } else { "visible" };
        list += &format!(r#"<sheet name="{name}" state="{state}" r:id="r{index}"/>"#);
        links +=
            &format!(r#"<Relationship Id="r{index}" Type="{RELATION}/worksheet" Target="worksheets/{index}.xml"/>"#);
        let (rows, merges) = rows.split_at(rows.find("<mergeCells>").unwrap_or(rows.len()));
        add(
            &format!("xl/worksheets/{index}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData>{merges}</worksheet>"),
        );
    }
    let root = format!(r#"<Relationship Id="w" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/>"#);
    let formats = r#"<numFmts><numFmt numFmtId="164" formatCode="0000.00"/></numFmts>"#;
    let styles = [0, 164, 14, 20, 46].map(|id| format!(r#"<xf numFmtId="{id}"/>"#)).concat();
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{list}</sheets></workbook>"#));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    add("xl/styles.xml", format!("<styleSheet>{formats}<cellXfs>{styles}</cellXfs></styleSheet>"));
    add("xl/sharedStrings.xml", format!("<sst>{shared_strings}</sst>"));
    archive.finish().unwrap().into_inner()
}

fn sheet(csv: &str) -> Vec<u8> {
    workbook(&[("Sheet1", &rows(csv))], "")
}

#[test]
fn numeric_ids_read_as_they_are_shown() {
    let folder = Folder::sites(sheet("id,cost,x,y\n7.0,1.234,0,0\n410.1@1,2,0,0\n'007,3,0,0\n36061000100,4,0,0"));
    let loaded = folder.load().quietly();
    assert_eq!(loaded.site_ids(), ["7", "0410.10", "007", "36061000100"]);
    assert_eq!(loaded.fixed_costs(), [1.234, 2.0, 3.0, 4.0]);
    Folder::sites(sheet("id,cost,x,y\n410.1,1,0,0\n410.10,1,0,0")).fails(ErrorKind::Value, &["duplicate", "as text"]);
}

#[test]
fn a_date_is_not_a_number() {
    Folder::sites(sheet("id,cost,x,y\nA,45413@2,0,0")).fails(ErrorKind::Value, &["Sheet1", "row 2", "date"]);
}

#[test]
fn one_workbook_can_hold_all_tables() {
    let (notes, matrix) = (rows("Read me"), rows(",,\n,,A,B\n,p,1,2\n,q,1,2\n,r,1,2"));
    for [sites, customers] in [["Depots", "Kunden"], ["Sheet2", "Sheet3"]] {
        let file =
            workbook(&[("Notes", &notes), (customers, &rows(CUSTOMERS)), (sites, &rows(SITES)), ("km", &matrix)], "");
        let loaded = Folder::new(&file, &file).pairs(PairFile::Distances, &file).load();
        assert_eq!((loaded.site_ids(), loaded.costs()), (vec!["A", "B"], vec![1.0, 2.0, 2.0, 4.0, 3.0, 6.0]));
    }
}

#[test]
fn equal_sheets_need_a_choice() {
    let (old, new) = (rows("id,cost,x,y\nOld,1,0,0"), rows(SITES));
    assert_eq!(Folder::sites(workbook(&[(".2024", &old), ("2025", &new)], "")).load().site_ids(), ["A", "B"]);
    let folder = Folder::sites(workbook(&[("2024", &old), ("2025", &new)], ""));
    folder.fails(ErrorKind::Ambiguous, &["2024", "2025", "--sheet sites="]);
    let folder = folder.with(|request| request.sheets.push("sites=2025".parse().unwrap()));
    assert_eq!(folder.load().site_ids(), ["A", "B"]);
    folder.with(|request| request.sheets.push("sites=2026".parse().unwrap())).fails(ErrorKind::File, &["2026", "2024"]);
}

#[test]
fn one_sheet_takes_both_roles_only_where_no_other_could_serve() {
    let folder = |sheets: [(&str, &str); 2]| {
        let sheets = sheets.map(|(name, csv)| (name, rows(csv)));
        let file = workbook(&sheets.each_ref().map(|(name, rows)| (*name, rows.as_str())), "");
        Folder::new(&file, &file).with(|request| request.fixed_cost = Some(1.0))
    };
    let bare = "id,x,y\nA,0,0\nB,6,0";
    for sheets in [
        [("Kitchens", bare), ("Delivery sites", CUSTOMERS)],
        [("Depots", SITES), ("Stores", &CUSTOMERS.replace("id,demand", "Store,Pallets"))],
    ] {
        let loaded = folder(sheets).load().says("--sheet");
        assert_eq!((loaded.site_ids(), loaded.customer_ids()), (vec!["A", "B"], vec!["p", "q", "r"]));
    }
    folder([("Depots", bare), ("Stores", "Store,x,y\np,0,0")]).fails(ErrorKind::Ambiguous, &["both", "Stores"]);
    for sheets in
        [[("Towns", CUSTOMERS), ("Notes", "Name\nAnn")], [("Towns", "id,cost,demand,x,y\np,1,1,0,0"), ("Old", bare)]]
    {
        let loaded = folder(sheets).load();
        assert_eq!(loaded.site_ids(), loaded.customer_ids());
    }
}

fn merged(csv: &str, areas: &str) -> Vec<u8> {
    let areas: String = areas.split(' ').map(|area| format!(r#"<mergeCell ref="{area}"/>"#)).collect();
    workbook(&[("Sheet1", &format!("{}<mergeCells>{areas}</mergeCells>", rows(csv)))], "")
}

#[test]
fn a_merged_cell_applies_to_all_that_it_covers() {
    let sites = merged("Sites\nid,cost,x,y,status\nA,1,0,0,excluded\nB,1,0,0\nC,1,0,0", "A1:E1 E3:E4");
    assert_eq!(Folder::sites(sites).load().quietly().tables.instance.site_rules(), [Excluded, Excluded, Free]);
    for pairs in
        [merged("site,customer,km\nA,p,1\n,q,3\nB,p,1\n,q,4", "A2:A3 A4:A5"), merged(",A,B\np,1\nq,3,4", "B2:C2")]
    {
        let loaded = Folder::new(SITES, "id\np\nq\n").pairs(PairFile::Distances, pairs).load();
        assert_eq!(loaded.quietly().costs(), [1.0, 1.0, 3.0, 4.0]);
    }
}

#[test]
fn a_merged_demand_counts_once_in_a_sum() {
    let orders = merged("id,x,y,demand\np,0,8,5\np,0,8\np,0,8\np,0,8,2\nq,3,4,7\nr,6,0\nq,3,4", "D2:D4 D6:D8");
    let loaded = Folder::customers(orders).flags("sum").load().quietly().says("a merged cell counts once");
    assert_eq!(loaded.tables.places.demands(), [7.0, 7.0, 7.0]);
    let matrix = merged("customer,A,B,demand\np,1,2,10\np,1,2\nq,3,4,20\np,1,2,5", "D2:D3");
    let loaded = Folder::some("", "").pairs(PairFile::Distances, matrix).flags("layout wide; sum").load();
    assert_eq!(loaded.tables.places.demands(), [15.0, 20.0]);
}

#[test]
fn rows_are_selected_by_their_dates() {
    let days = || Folder::customers(sheet("id,x,y,day\np,0,8,45413@2\nq,3,4,45414@2\nr,6,0,45414.5@2"));
    for (day, id) in [("2024-05-01", "p"), ("2024-05-02 00:00:00", "q"), ("2024-05-02 12:00:00", "r")] {
        assert_eq!(days().flags(&format!("only customers.day={day}")).load().customer_ids(), [id]);
    }
    days().flags("only customers.day=1/5/2024").fails(ErrorKind::Value, &["such values as \"2024-05-01\""]);
}

#[test]
fn sheets_that_are_not_read_are_in_the_account() {
    let (notes, sites, customers) = (rows("Read me"), rows(SITES), rows(CUSTOMERS));
    let file = workbook(
        &[("Notes", &notes), ("Depots", &sites), ("Empty", ""), ("Customers", &customers), (".Old", &sites)],
        "",
    );
    let unread = |folder: Folder| {
        let loaded = folder.load().says("left out: ");
        let omissions = loaded.tables.places.accounts().iter().flat_map(|account| &account.left_out);
        omissions.filter(|it| it.what == "sheet").map(ToString::to_string).collect::<Vec<_>>()
    };
    assert_eq!(unread(Folder::sites(&file)), ["3 sheets not read (\"Notes\", \"Customers\", \".Old\")"]);
    let both = Folder::sites(&file).with(|request| request.customers = request.sites.clone());
    assert_eq!(unread(both), ["2 sheets not read (\"Notes\", \".Old\")"]);
}

#[test]
fn a_header_may_take_two_rows() {
    let (grouped, units) =
        ("Depot,Cost,Coordinates,\n,,x,y\nA,10,0,0\nB,20,6,0", "id,cost,x,y\n,EUR,km,km\nA,10,0,0\nB,20,6,0");
    for file in [merged(grouped, "A1:A2 B1:B2 C1:D1"), grouped.into(), merged(units, "A1:A2")] {
        assert_eq!(Folder::sites(file).load().tables.instance, Folder::sites(SITES).load().tables.instance);
    }
    let years = merged("id,demand,,x,y\n,2026,2027\np,1,2,0,0", "A1:A2 B1:C1 D1:D2 E1:E2");
    Folder::customers(years).fails(ErrorKind::Value, &["row 2", "one header"]);
}

#[test]
fn a_formula_without_a_value_is_refused_where_it_is_needed() {
    let sites = |row: &str| Folder::sites(sheet(&format!("id,cost,x,y,status,margin\n{row}")));
    for row in ["=,1,0,0", "A,=,0,0", "A,1,=,0", "A,1,0,0,="] {
        sites(row).fails(ErrorKind::Value, &["row 2", "open the workbook"]);
    }
    sites("A,1,0,0,='',=").load().quietly();
    let pairs = Folder::new(SITES, "id\np\n").pairs(PairFile::Distances, sheet("from,to,km,time\nA,p,=,1\nB,p,=,1"));
    pairs.fails(ErrorKind::Value, &["row 2", "\"km\"", "open the workbook"]);
}

/// Small files that would be huge in memory, each with the words of its refusal.
#[cfg(target_os = "linux")]
fn huge_workbooks() -> Vec<(Vec<u8>, &'static str)> {
    let far_cell = rows(SITES) + r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#;
    let long_string = format!("<si><t>{}</t></si>", "a".repeat(1 << 20));
    let many_uses = rows(SITES) + &format!("<row>{}</row>", r#"<c t="s"><v>0</v></c>"#.repeat(2000));
    let strings = workbook(&[("S", &rows(SITES))], &"<si><t>a</t></si>".repeat(1 << 18));
    let mut understated = strings.clone();
    let size = u32::try_from(17 * (1 << 18) + "<sst></sst>".len()).unwrap().to_le_bytes();
    while let Some(at) = understated.windows(4).position(|bytes| bytes == size) {
        understated[at..at + 4].copy_from_slice(&100_u32.to_le_bytes());
    }
    assert_ne!(strings, understated);
    vec![
        (workbook(&[("S", &far_cell)], ""), "stray cell"),
        (workbook(&[("S", &" ".repeat(40 << 20))], ""), "unpacks"),
        (workbook(&[("S", &many_uses)], &long_string), "unpacks"),
        (strings, "unpacks"),
        (understated, "workbook"),
    ]
}

/// Runs itself again under `ulimit`, once for each workbook, with less memory than the largest unpacks to.
#[test]
#[cfg(target_os = "linux")]
fn huge_workbooks_are_refused_under_a_memory_cap() {
    if let (Ok(path), Ok(words)) = (std::env::var("CAPPED_WORKBOOK"), std::env::var("CAPPED_WORDS")) {
        let error = uflp_tables::Request::new(&path, &path).load(|_| {}).unwrap_err();
        return assert!(error.to_string().contains(&words), "{error}");
    }
    for (file, words) in huge_workbooks() {
        assert!(file.len() < 100_000);
        let folder = Folder::sites(file);
        let output = std::process::Command::new("sh")
            .args(["-c", r#"ulimit -d 36000 && exec "$0" --exact "$1""#])
            .arg(std::env::current_exe().unwrap())
            .arg("workbooks::huge_workbooks_are_refused_under_a_memory_cap")
            .env("CAPPED_WORKBOOK", &folder.request.sites)
            .env("CAPPED_WORDS", words)
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{words}: {output:?}");
    }
}

#[test]
fn formulas_that_all_give_zero_get_a_warning_where_they_are_read() {
    let with_formula = |csv: &str| workbook(&[("Sheet1", &rows(csv).replace("<v>77</v>", "<f>1+1</f><v>0</v>"))], "");
    Folder::sites(with_formula("id,cost,x,y\nA,77,0,0")).load().says("may never have been calculated");
    Folder::sites(with_formula("id,cost,x,y,other\nA,1,0,0,77")).load().quietly();
}

/// An ods workbook of one sheet, whose rows are the XML of their cells.
fn ods(rows: &[String]) -> Vec<u8> {
    let rows: String = rows.iter().map(|cells| format!("<table:table-row>{cells}</table:table-row>")).collect();
    let gap = r#"<table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>"#;
    let content = format!(r#"<table:table table:name="Sites">{gap}{rows}</table:table>"#);
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[("mimetype", kind), ("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)])
}

pub(crate) fn zipped(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn ods_has_merged_cells_and_formulas_too() {
    let text = |text: &str| format!(r#"<table:table-cell office:string-value="{text}"/>"#);
    let zeros = r#"<table:table-cell office:value="0" table:number-columns-repeated="2"/>"#;
    let sites = |first: &str, second: &str| {
        let header = ["id", "x", "y", "cost"].map(text).concat();
        Folder::sites(ods(&[header, text("A") + zeros + first, text("B") + zeros + second]))
    };
    let merged = r#"<table:table-cell office:value="7" table:number-rows-spanned="2"/>"#;
    assert_eq!(sites(merged, "<table:covered-table-cell/>").load().fixed_costs(), [7.0, 7.0]);
    let formula = r#"<table:table-cell table:formula="of:=1+1"/>"#;
    sites(formula, formula).fails(ErrorKind::Value, &["row 4", "never calculated"]);
    let placeholder = formula.replace("/>", r#" office:value="0"/>"#);
    sites(&placeholder, &placeholder).load().says("may never have been calculated");
}

/// The ids of a table of customers whose other columns are x and y.
fn ids(file: Vec<u8>) -> String {
    Folder::customers(file).column("customers.id=id").load().customer_ids().join(" ")
}

#[test]
fn a_time_without_a_date_is_text() {
    let cells = ["0@3", "0.0625@3", "1.25@3", "2.5@4", "0.000144675925926@4", "0.5@2", "45413.5@3", "1.5@2"];
    let file = sheet(&format!("id,x,y\n{}", cells.map(|cell| format!("{cell},0,0\n")).concat()));
    assert_eq!(
        ids(file),
        "0:00:00 1:30:00 30:00:00 60:00:00 0:00:12.5 12:00:00 2024-05-01 12:00:00 1900-01-01 12:00:00"
    );
}

#[test]
fn ods_shows_zeros_and_durations() {
    let header = ["id", "x", "y"].map(|text| format!(r#"<table:table-cell office:string-value="{text}"/>"#)).concat();
    let comment = "<office:annotation><text:p>Boston</text:p></office:annotation>";
    let cells = [
        format!(r#"office:value="2134">{comment}<text:p>02134</text:p>"#),
        r#"office:value="410.1"><text:p>0410,10</text:p>"#.to_owned(),
        r#"office:value="0.126"><text:p>0.13</text:p>"#.to_owned(),
        r#"office:time-value="PT36H05M00.25S">"#.to_owned(),
        r#"office:time-value="P1DT30M">"#.to_owned(),
        r#"office:date-value="2024-05-01T10:00:00">"#.to_owned(),
    ];
    let zeros = r#"<table:table-cell office:value="0" table:number-columns-repeated="2"/>"#;
    let rows = cells.map(|cell| format!("<table:table-cell {cell}</table:table-cell>{zeros}"));
    assert_eq!(
        ids(ods(&[&[header], &rows[..]].concat())),
        "02134 0410.10 0.126 36:05:00.25 24:30:00 2024-05-01T10:00:00"
    );
}

#[test]
fn xlsb_shows_zeros_and_durations() {
    let record = |kind: u16, fields: &[&[u8]]| {
        let kind = if kind < 128 { vec![kind as u8] } else { vec![kind as u8 | 128, (kind >> 7) as u8] };
        [kind, vec![fields.concat().len() as u8], fields.concat()].concat()
    };
    let number = u32::to_le_bytes;
    let text = |text: &str| -> Vec<u8> {
        number(text.len() as u32).into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect()
    };
    let style = |format: u8| record(47, &[&[0, 0, format, 0], &[0; 12]]);
    let formats = [record(615, &[&number(1)]), record(44, &[&[164, 0], &text("00000")])];
    let styles = [formats.concat(), record(617, &[&number(3)]), style(0), style(164), style(20)];
    let mut cells = [record(148, &[&[0; 16]]), record(145, &[]), record(0, &[&number(0)])].concat();
    for (column, header) in (0..).zip(["id", "x", "y"]) {
        cells.extend(record(6, &[&number(column), &number(0), &text(header)]));
    }
    for (row, id) in [(1, 2134.0_f64), (2, 1.25)] {
        cells.extend(record(0, &[&number(row)]));
        cells.extend(record(5, &[&number(0), &number(row), &id.to_le_bytes()]));
        cells.extend(record(16, &[&[0; 12]]).repeat(2));
    }
    cells.extend([record(146, &[]), record(130, &[])].concat());
    let book = [record(156, &[&[0; 8], &text("r"), &text("Towns")]), record(144, &[]), record(132, &[])];
    let links = br#"<Relationships><Relationship Id="r" Target="worksheets/sheet1.bin"/></Relationships>"#;
    let file = zipped(&[
        ("xl/workbook.bin", book.concat()),
        ("xl/_rels/workbook.bin.rels", links.to_vec()),
        ("xl/styles.bin", styles.concat()),
        ("xl/worksheets/sheet1.bin", cells),
    ]);
    assert_eq!(ids(file), "02134 30:00:00");
}
