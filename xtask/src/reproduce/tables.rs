//! Our results in the layout of the paper's Tables 1 to 10.

use tsa_study::Summary;
use tsa_study::catalogue::Entry;
use tsa_study::table::{Field, Table};
use tsa_study::wording::decimals;

use super::CONTROL_EVALUATIONS;
use super::comparison::{Pair, Score};
use super::published::{Published, Verdict};

const FIGURES: [fn(&Summary) -> Option<f64>; 4] =
    [|it| Some(it.mean), |it| it.std, |it| Some(it.best), |it| Some(it.worst)];
const PLAIN: [&str; 5] = ["Mean", "Std", "Best", "Worst", "Hits"];
const COMPARED: [&str; 10] = ["Mean", "Paper", "Std", "Paper", "Best", "Paper", "Worst", "Paper", "Hits", "Verdict"];

pub(super) const VERDICT_RULE: &str = "A cell matches when its mean is within half a printed digit plus three \
    standard errors of the difference from the published mean; otherwise it is better or worse.";

/// `entries` give the shapes, in the order of the cells' instances. With no `pairs`, nothing is compared.
pub(super) fn numbered(entries: &[&Entry], cells: &[Summary], pairs: &[Pair<'_>]) -> Vec<Table> {
    let instances: Vec<(&&Entry, &[Summary])> =
        entries.iter().zip(cells.chunk_by(|a, b| a.instance == b.instance)).collect();
    let mut first = Table::new("Table 1: the test suite", "", &["Instance"], &["Sites x customers", "Optimum"]);
    let describe = |&(entry, cells): &(&&Entry, &[Summary])| {
        vec![(&cells[0].instance).into(), shape(entry).into(), format!("{:.4}", cells[0].reference).into()]
    };
    first.groups.push(instances.iter().map(describe).collect());

    let mut tendencies: Vec<f64> = cells.iter().filter_map(|cell| cell.st).collect();
    tendencies.sort_by(f64::total_cmp);
    tendencies.dedup();
    let mut tables = vec![first];
    for same_size in instances.chunk_by(|a, b| a.0.sites == b.0.sites) {
        for &st in &tendencies {
            let caption = format!("Table {}: {} instances, ST = {st}", tables.len() + 1, shape(same_size[0].0));
            let columns = if pairs.is_empty() { &PLAIN[..] } else { &COMPARED };
            let mut table = Table::new(caption, "", &["Instance", "Algorithm"], columns);
            for (_, cells) in same_size {
                let rivals: Vec<&Summary> = cells.iter().filter(|cell| cell.st == Some(st)).collect();
                let published = |cell| pairs.iter().find(|pair| pair.ours == cell).map(|pair| pair.published);
                let rows = rivals.iter().map(|&cell| row((&cell.algorithm).into(), cell, &rivals, published(cell)));
                table.groups.push(rows.collect());
            }
            tables.push(table);
        }
    }
    tables
}

/// The random control against the published XOR rows.
pub(super) fn control(pairs: &[Pair<'_>]) -> Table {
    let caption = format!("Control: the best of {CONTROL_EVALUATIONS} random plans against the published XOR rows");
    let note = "Random plans have no ST, so an instance's one set of runs stands beside its three rows.";
    let mut table = Table::new(caption, note, &["Instance", "Paper's ST"], &COMPARED);
    let pairs: Vec<&Pair<'_>> = pairs.iter().filter(|pair| pair.is_control()).collect();
    let rows = |same: &[&Pair<'_>]| {
        same.iter().map(|it| row(it.published.st.into(), it.ours, &[], Some(it.published))).collect()
    };
    table.groups.extend(pairs.chunk_by(|a, b| a.published.table == b.published.table).map(rows));
    table
}

pub(super) fn verdicts(scores: &[Score], caveat: Option<String>) -> Table {
    let note = caveat.map_or(VERDICT_RULE.into(), |caveat| format!("{caveat} {VERDICT_RULE}"));
    let mut table = Table::new("Verdicts", note, &["Ours", "Published rows"], &Verdict::ALL.map(Verdict::name));
    let row = |score: &Score| {
        [(&score.ours).into(), score.published.into()].into_iter().chain(score.counts.map(Field::from)).collect()
    };
    table.groups.push(scores.iter().map(row).collect());
    table
}

fn row(second: Field, cell: &Summary, rivals: &[&Summary], published: Option<&Published>) -> Vec<Field> {
    let mut row = vec![(&cell.instance).into(), second];
    for (index, figure) in FIGURES.into_iter().enumerate() {
        let printed = |value| decimals(value, 2);
        let text = figure(cell).map(printed).unwrap_or_default();
        let lowest = rivals.iter().copied().filter_map(figure).reduce(f64::min);
        row.push(Field { bold: lowest.is_some_and(|lowest| printed(lowest) == text), text });
        row.extend(published.map(|it| as_printed([it.mean, it.std, it.best, it.worst][index]).into()));
    }
    row.push(format!("{}/{}", cell.hits, cell.runs).into());
    row.extend(published.map(|it| it.verdict(cell).name().into()));
    row
}

fn shape(entry: &Entry) -> String {
    format!("{} x {}", entry.sites, entry.customers)
}

/// As in the paper: `9.33E+05`.
fn as_printed(value: f64) -> String {
    let text = format!("{value:.2E}");
    let (digits, exponent) = text.split_once('E').expect("the format has an exponent");
    format!("{digits}E{:+03}", exponent.parse::<i32>().expect("an exponent is an integer"))
}
