use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use uflp_tables::PairFile;

use crate::folder::{CUSTOMERS, Folder, INF, SITES};
use crate::workbooks::{rows, workbook};

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// One way to save a table.
#[derive(Debug, Clone)]
struct Style {
    separator: &'static str,
    line_end: &'static str,
    marks: (&'static str, &'static str),
    currency: &'static str,
    title: &'static str,
    is_utf16: bool,
}

fn styles() -> impl Strategy<Value = Style> {
    let marks = vec![(".", ""), (",", ""), (".", ","), (",", "."), (",", "\u{a0}"), (".", "'")];
    let parts = (
        select(vec![",", ";", "\t"]),
        select(vec!["\n", "\r\n", "\r", "\n\n"]),
        select(marks),
        select(vec!["", " €"]),
        select(vec!["", "Plan, second draft; 2025\n\n"]),
        any::<bool>(),
    );
    parts.prop_map(|(separator, line_end, marks, currency, title, is_utf16)| Style {
        separator,
        line_end,
        marks,
        currency,
        title,
        is_utf16,
    })
}

impl Style {
    fn number(&self, cents: u32) -> String {
        let ((decimal, group), whole) = (self.marks, cents / 100);
        let whole =
            if whole < 1000 { whole.to_string() } else { format!("{}{group}{:03}", whole / 1000, whole % 1000) };
        format!("{whole}{decimal}{:02}{}", cents % 100, self.currency)
    }

    fn save(&self, rows: impl Iterator<Item = Vec<String>>) -> Vec<u8> {
        let quote = |cell: String| match cell.contains(self.separator) || cell.contains('"') {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell,
        };
        let lines = rows.map(|row| row.into_iter().map(quote).collect::<Vec<_>>().join(self.separator) + self.line_end);
        let text = self.title.to_owned() + &lines.collect::<String>();
        if self.is_utf16 {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else {
            text.into_bytes()
        }
    }
}

fn row(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|&cell| cell.to_owned()).collect()
}

/// Overwrites a few places with the characters that matter to a parser.
fn damage(text: &str, edits: &[(Index, &str)]) -> String {
    let mut letters: Vec<String> = text.chars().map(String::from).collect();
    edits.iter().for_each(|(at, with)| *at.get_mut(&mut letters) = (*with).to_owned());
    letters.concat()
}

fn edits(pieces: &'static [&'static str]) -> impl Strategy<Value = Vec<(Index, &'static str)>> {
    prop::collection::vec((any::<Index>(), select(pieces)), 0..4)
}

const TEXT_PIECES: &[&str] = &[
    "", "\"", ",", ";", "\t", "\n", "\r", ".", "-", "é", "€", "°", "\0", "1e400", "=\"", "(", "A", "p", " - ", "Total",
    "sep=",
];
const XML_PIECES: &[&str] = &[
    "",
    "<",
    "\"",
    "9",
    r#" r="A0" "#,
    r#" r="ZZZZZZZZZ99999999999" "#,
    r#"><c r="B4294967295""#,
    r#" t="s" "#,
    r#" s="99" "#,
    "&#0;",
];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_way_of_saving_gives_the_clean_result(
        styles in [styles(), styles(), styles()],
        names in prop::collection::vec("[a-zäß,;\"' -]{0,5}[0-9]", 7),
        (sites, customers) in (1..=3_usize, 1..=4_usize),
        cents in prop::collection::vec(prop::option::weighted(0.8, 0..99_999_999_u32), 12),
        is_wide: bool, sites_first: bool,
    ) {
        let id = |prefix: char, index: usize| format!("{prefix}{index}{}", names[index]);
        let value = |site: usize, customer: usize| cents[3 * customer + site].or((site == 0).then_some(5));
        let site_rows = (0..sites).map(|site| vec![id('S', site), styles[0].number(value(0, site).unwrap())]);
        let site_file = styles[0].save([row(&["Site", "Fixed cost"])].into_iter().chain(site_rows));
        let customer_file = styles[1].save([row(&["id"])].into_iter().chain((0..customers).map(|index| vec![id('C', index)])));

        let (down, across) = if sites_first { (('S', sites), ('C', customers)) } else { (('C', customers), ('S', sites)) };
        let cell = |first, second| {
            let cents = if sites_first { value(first, second) } else { value(second, first) };
            cents.map(|cents| styles[2].number(cents)).unwrap_or_default()
        };
        let mut table = vec![if is_wide { row(&[""]) } else { row(&["from", "to", "cost"]) }];
        for first in 0..down.1 {
            let seconds = 0..across.1;
            if is_wide {
                table.push([id(down.0, first)].into_iter().chain(seconds.map(|second| cell(first, second))).collect());
            } else {
                table.extend(seconds.map(|second| vec![id(down.0, first), id(across.0, second), cell(first, second)]));
            }
        }
        table[0].extend((0..across.1).filter(|_| is_wide).map(|second| id(across.0, second)));

        let loaded = Folder::new(site_file, customer_file).pairs(PairFile::Costs, styles[2].save(table.into_iter())).load();
        let money = |cents: Option<u32>| cents.map_or(INF, |cents| f64::from(cents) / 100.0);
        let costs = (0..customers * sites).map(|pair| money(value(pair % sites, pair / sites)));
        prop_assert_eq!(loaded.costs(), costs.collect::<Vec<_>>());
        prop_assert_eq!(loaded.fixed_costs(), (0..sites).map(|site| money(value(0, site))).collect::<Vec<_>>());
    }

    #[test]
    fn damaged_text_gives_an_instance_or_a_printable_error(
        edits in [edits(TEXT_PIECES), edits(TEXT_PIECES), edits(TEXT_PIECES)],
        axes in select(vec!["x,y", "lat,lon"]),
        pairs in prop::option::of(select(vec![",A,B\np,1.5,2\nq,3,4\nr,5,6\n", "Name,km\nA - p,1.500\nA - q,2\nB - r,3\n"])),
    ) {
        let [sites, customers] = [SITES, CUSTOMERS].map(|text| text.replace("x,y", axes));
        let mut folder = Folder::new(damage(&sites, &edits[0]), damage(&customers, &edits[1]));
        if let Some(pairs) = pairs {
            folder = folder.pairs(PairFile::Distances, damage(pairs, &edits[2]));
        }
        match folder.try_load() {
            Ok(loaded) => prop_assert_eq!(loaded.tables.instance.check_feasible(), Ok(())),
            Err(error) => prop_assert!(!error.to_string().contains(['\0', '\r', '\t'])),
        }
    }

    #[test]
    fn a_damaged_workbook_causes_no_panic(edits in edits(XML_PIECES), flip: Option<(Index, u8)>) {
        let mut file = workbook(&[("S", &damage(&rows(SITES), &edits))], "");
        flip.into_iter().for_each(|(at, bits)| *at.get_mut(&mut file) ^= bits);
        match Folder::sites(file).try_load() {
            Ok(loaded) => prop_assert!(loaded.site_ids().len() <= 2),
            Err(error) => prop_assert!(error.location().is_some()),
        }
    }
}
