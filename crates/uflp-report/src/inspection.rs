//! A problem as it was understood, without solving it.

use std::io::{self, Write};

use serde::Serialize;
use tsa_common::wording::counted;
use uflp_core::{Reach, SiteRule, Solution};
use uflp_tables::{Account, Coordinates, Frame, Message, Note, Omission, Watch, printable};

use crate::error::{Error, Result};
use crate::input::{Leniency, strict_refusal};
use crate::options::Options;
use crate::plan_file;
use crate::problem::Problem;
use crate::text_table::{shortened, write_table};
use crate::words::tidy;

const FORMAT_VERSION: u32 = 1;
const SHOWN_ROWS: usize = 5;
/// Of a larger problem, the pairs of an even sample of the customers are looked at.
const MAX_PAIRS: usize = 20_000_000;

/// What was read from the input, what was left out, and what looks wrong.
#[derive(Debug, Clone)]
pub struct Inspection {
    problem: Problem,
    refusal: Option<Error>,
}

#[derive(Serialize)]
struct File<'a> {
    format_version: u32,
    tsa_version: &'static str,
    sites: usize,
    customers: usize,
    /// `degrees` or `plane`.
    coordinates: Option<&'static str>,
    reference_system: Option<&'a str>,
    distance_unit: Option<&'static str>,
    max_distance: Option<f64>,
    pairs: PairCounts,
    tables: Vec<Table<'a>>,
    notes: Vec<String>,
    warnings: Vec<String>,
    refusal: Option<String>,
}

#[derive(Serialize, Default)]
struct PairCounts {
    /// How many pairs were looked at, how many of them have a value, and how many are also within reach.
    examined: usize,
    with_value: usize,
    within_reach: usize,
    #[serde(skip)]
    range: Range,
}

#[derive(Serialize)]
struct Table<'a> {
    table: &'static str,
    source: Option<&'a str>,
    fields: Vec<Field>,
    filled_cells: u64,
    used_cells: u64,
    left_out: &'a [Omission],
}

#[derive(Serialize)]
struct Field {
    field: &'static str,
    /// Where it is read from, or `None` if it has a default or is measured.
    column: Option<String>,
    #[serde(flatten)]
    range: Range,
    /// Its values in the first few rows.
    first: Vec<String>,
}

#[derive(Serialize, Default, Clone, Copy)]
struct Range {
    min: Option<f64>,
    max: Option<f64>,
    total: Option<f64>,
}

impl Range {
    fn add(&mut self, value: f64) {
        if value.is_finite() {
            self.min = Some(self.min.map_or(value, |least| least.min(value)));
            self.max = Some(self.max.map_or(value, |most| most.max(value)));
        }
    }

    fn words(self) -> String {
        let total = self.total.map(|total| format!(", {} in all", shown(total))).unwrap_or_default();
        self.min
            .zip(self.max)
            .map(|(least, most)| format!("{} to {}{total}", shown(least), shown(most)))
            .unwrap_or_default()
    }
}

/// Rounds to six decimals, which in degrees is about 10 cm. A tiny value keeps its digits, so that it does not show as 0.
fn shown(value: f64) -> String {
    if value.abs() < 1e-3 || !value.is_finite() {
        value.to_string()
    } else {
        tidy((value * 1e6).round() / 1e6).to_string()
    }
}

impl Options {
    /// Reads the input as [`load`](Self::load) does. What only stands in the way of solving, such as a missing fixed cost
    /// or a customer out of reach, is no error here but the inspection's [`refusal`](Inspection::refusal). So are the
    /// guesses of a strict reading. Input from a pipe cannot be read again, so there an error in loading stays one.
    pub fn inspect(&self, frames: &[Frame], on_note: impl FnMut(&Note)) -> Result<Inspection> {
        self.inspect_watched(frames, &Watch::default(), on_note)
    }

    /// As [`inspect`](Self::inspect), with the threads, the progress and the interruption of the work on roads.
    pub fn inspect_watched(&self, frames: &[Frame], watch: &Watch, on_note: impl FnMut(&Note)) -> Result<Inspection> {
        let (given, mut options) = (self.given()?, self.clone());
        options.remove("strict");
        let attempt = |leniency| {
            let mut notes = Vec::new();
            (options.load_with(frames.to_vec(), leniency, watch, |note| notes.push(note.clone())), notes)
        };
        let (inspection, notes) = match attempt(Leniency::Solvable) {
            (Ok(problem), notes) => (Ok(Inspection { refusal: problem.check_feasible().err(), problem }), notes),
            (Err(refusal), notes) if given.has_pipe() => (Err(refusal), notes),
            (Err(refusal), _) => {
                let (read, notes) = attempt(Leniency::ReadOnly);
                (read.map(|problem| Inspection { problem, refusal: Some(refusal) }), notes)
            }
        };
        notes.iter().for_each(on_note);
        let Inspection { problem, refusal } = inspection?;
        Ok(Inspection { problem, refusal: strict_refusal(&notes).filter(|_| given.strict).or(refusal) })
    }
}

impl Inspection {
    /// Why a solve with the same options would stop before it searches.
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }

    /// Writes one line of JSON. `word` puts each message, as [`ToString::to_string`] does with flags.
    pub fn write_json(&self, writer: &mut dyn Write, word: impl Fn(&Message) -> String) -> io::Result<()> {
        plan_file::write_json(writer, &self.file(word))
    }

    /// Writes the same for a terminal, without the notes that were told while reading.
    pub fn write_summary(&self, writer: &mut dyn Write, word: impl Fn(&Message) -> String) -> io::Result<()> {
        let (file, unit) = (self.file(word), self.problem.unit());
        let noun = if self.problem.has_sites_anywhere() { "existing site" } else { "site" };
        writeln!(writer, "{} and {}\n", counted(file.sites, noun), counted(file.customers, "customer"))?;
        let system = file.reference_system.map(|it| format!(", in {}", it.split('"').nth(1).unwrap_or(it)));
        let coordinates = match self.problem.coordinates {
            None => "none".to_owned(),
            Some(Coordinates::Geographic) => "longitude and latitude, in degrees".to_owned(),
            Some(_) => format!("x and y{}", system.as_deref().unwrap_or(", on a plane that no file declares")),
        };
        let PairCounts { examined, with_value, within_reach, .. } = file.pairs;
        let sample = if examined < file.sites * file.customers { " in a sample" } else { "" };
        let reach = file.max_distance.map(|_| format!(", and {within_reach} are{}", self.problem.within_reach()));
        let lines = [
            ("Question", self.problem.question()),
            ("Coordinates", printable(&coordinates)),
            ("Unit of distance", if unit.is_empty() { "unknown".to_owned() } else { unit.trim().to_owned() }),
            ("Pairs", format!("{with_value} of {examined}{sample} can be served{}", reach.unwrap_or_default())),
        ];
        let lines = &lines[..lines.len() - usize::from(self.problem.has_sites_anywhere())];
        lines.iter().try_for_each(|(label, text)| writeln!(writer, "{label:16}  {text}"))?;
        file.tables.iter().try_for_each(|table| table.write(writer, &unit))?;
        match file.warnings.len() {
            0 => writeln!(writer, "\nThe reading had no warnings.")?,
            count => writeln!(writer, "\nThe reading had {}.", counted(count, "warning"))?,
        }
        let refusal = file.refusal.iter().flat_map(|it| it.lines()).map(printable).collect::<Vec<_>>().join("\n");
        if refusal.is_empty() { Ok(()) } else { writeln!(writer, "It cannot be solved as it is: {refusal}") }
    }

    fn file(&self, word: impl Fn(&Message) -> String) -> File<'_> {
        let (problem, pairs) = (&self.problem, self.pair_counts());
        let places = problem.places.as_deref();
        let accounts = places.map_or(&[][..], |places| places.accounts());
        let notes = |of_warnings| problem.notes.iter().filter(move |note| note.is_warning == of_warnings);
        let (existing, accounts): (Vec<_>, Vec<_>) = accounts.iter().partition(|account| account.table == "existing");
        let customers = Table::new("customers", accounts.get(1).copied(), self.customer_fields());
        let mut tables = if problem.has_sites_anywhere() {
            vec![customers]
        } else {
            let sites = Table::new("sites", accounts.first().copied(), self.site_fields());
            vec![sites, customers, Table::new("pairs", accounts.get(2).copied(), self.pair_fields(pairs.range))]
        };
        // Where there is a table of sites, it shows the existing ones too.
        let existing_fields = || if problem.has_sites_anywhere() { self.site_fields() } else { Vec::new() };
        tables.extend(existing.into_iter().map(|account| Table::new("existing", Some(account), existing_fields())));
        File {
            format_version: FORMAT_VERSION,
            tsa_version: env!("CARGO_PKG_VERSION"),
            sites: self.problem.listed_sites().len(),
            customers: problem.customers.len(),
            coordinates: problem
                .coordinates
                .map(|kind| if kind == Coordinates::Geographic { "degrees" } else { "plane" }),
            reference_system: places.and_then(|places| places.reference_system()),
            distance_unit: places.and_then(|places| places.distance_unit()),
            max_distance: problem.max_distance,
            pairs,
            tables,
            notes: notes(false).map(|note| word(note.message())).collect(),
            warnings: notes(true).map(|note| word(note.message())).collect(),
            refusal: self.refusal.as_ref().map(|error| word(error.message())),
        }
    }

    fn pair_counts(&self) -> PairCounts {
        let model = &self.problem.model;
        let every_site = Solution::from_open(model.sites(), 0..self.problem.listed_sites().len());
        let (sites, mut row, mut counts) = (model.pairs().among(&every_site), Reach::default(), PairCounts::default());
        for customer in (0..model.customers()).step_by((model.sites() * model.customers()).div_ceil(MAX_PAIRS)) {
            sites.within(customer, f64::MAX, &mut row);
            counts.examined += self.problem.listed_sites().len();
            counts.with_value += row.sites.len();
            counts.within_reach += row.lengths.iter().filter(|&&length| length <= model.max_distance()).count();
            row.lengths.iter().for_each(|&length| counts.range.add(length));
        }
        counts
    }

    fn site_fields(&self) -> Vec<Field> {
        let (problem, model, count) = (&self.problem, &self.problem.model, self.problem.listed_sites().len());
        let mut fields = self.label_fields(&problem.sites[..count]);
        fields.push(Field::amounts("fixed_cost", model.fixed_costs()[..count].iter().copied()));
        fields.extend(
            problem.stated_capacities.as_ref().map(|it| Field::amounts("capacity", it[..count].iter().copied())),
        );
        let status = |site| match model.site_rules()[site] {
            SiteRule::Required => "required",
            SiteRule::Excluded => "excluded",
            _ => "",
        };
        if (0..count).any(|site| !status(site).is_empty()) {
            fields.push(Field::texts("status", (0..count).map(status)));
        }
        let current = problem.places.as_deref().and_then(|places| places.current_sites());
        fields.extend(
            current.map(|it| Field::texts("current", it[..count].iter().map(|&is| if is { "yes" } else { "no" }))),
        );
        fields
    }

    fn customer_fields(&self) -> Vec<Field> {
        let model = &self.problem.model;
        let mut fields = self.label_fields(&self.problem.customers);
        fields.push(Field::amounts("demand", (0..model.customers()).map(|customer| model.demand(customer))));
        fields
    }

    fn label_fields(&self, labels: &[crate::problem::Label]) -> Vec<Field> {
        let mut fields = vec![Field::texts("id", labels.iter().map(|label| &*label.id))];
        if labels.iter().any(|label| label.name.is_some()) {
            fields.push(Field::texts("name", labels.iter().map(|label| label.name.as_deref().unwrap_or_default())));
        }
        let axes: &[_] = match self.problem.coordinates {
            None => &[],
            Some(Coordinates::Geographic) => &[("lat", 1), ("lon", 0)],
            Some(_) => &[("x", 0), ("y", 1)],
        };
        for &(name, axis) in axes {
            fields.push(Field::numbers(
                name,
                labels.iter().map(|it| it.position.map_or(f64::NAN, |position| position[axis])),
            ));
        }
        fields
    }

    /// The first customer with its first few sites.
    fn pair_fields(&self, range: Range) -> Vec<Field> {
        let (problem, sites) = (&self.problem, 0..self.problem.sites.len().min(SHOWN_ROWS));
        vec![
            Field::texts("site", sites.clone().map(|site| &*problem.sites[site].id)),
            Field::texts("customer", sites.clone().map(|_| &*problem.customers[0].id)),
            Field { range, ..Field::numbers("value", sites.map(|site| problem.model.pairs().length(0, site))) },
        ]
    }
}

impl Field {
    fn texts<'a>(field: &'static str, values: impl Iterator<Item = &'a str>) -> Self {
        Self { field, column: None, range: Range::default(), first: values.take(SHOWN_ROWS).map(Into::into).collect() }
    }

    fn numbers(field: &'static str, values: impl Iterator<Item = f64> + Clone) -> Self {
        let mut range = Range::default();
        values.clone().for_each(|value| range.add(value));
        let first = values.take(SHOWN_ROWS).map(|value| if value.is_nan() { String::new() } else { shown(value) });
        Self { field, column: None, range, first: first.collect() }
    }

    fn amounts(field: &'static str, values: impl Iterator<Item = f64> + Clone) -> Self {
        let mut amounts = Self::numbers(field, values.clone());
        amounts.range.total = Some(values.sum()).filter(|total: &f64| total.is_finite());
        amounts
    }
}

impl<'a> Table<'a> {
    /// Gives each field its column. One that the account has and the problem does not show, as `required`, is added.
    fn new(name: &'static str, account: Option<&'a Account>, mut fields: Vec<Field>) -> Self {
        for (name, column) in account.iter().flat_map(|account| &account.fields) {
            let index = fields.iter().position(|field| field.field == *name).unwrap_or_else(|| {
                fields.push(Field::texts(name, std::iter::empty()));
                fields.len() - 1
            });
            fields[index].column = Some(column.clone());
        }
        Self {
            table: account.map_or(name, |account| account.table),
            source: account.map(|account| account.source.as_str()),
            fields,
            filled_cells: account.map_or(0, |account| account.filled_cells),
            used_cells: account.map_or(0, |account| account.used_cells),
            left_out: account.map_or(&[], |account| &account.left_out),
        }
    }

    /// `unit` is that of the distances, after a space.
    fn write(&self, writer: &mut dyn Write, unit: &str) -> io::Result<()> {
        let is_distance = |field: &Field| self.table == "distances" && field.field == "value";
        let source = self.source.map(|source| format!(", from {source}")).unwrap_or_default();
        writeln!(writer, "\nThe {}{source}\n", self.table)?;
        let column = |heading: &str, cell: &dyn Fn(&Field) -> String| {
            [heading.to_owned()].into_iter().chain(self.fields.iter().map(cell)).collect()
        };
        let columns = [
            column("Field", &|field| field.field.to_owned()),
            column("Column", &|field| field.column.clone().map_or_else(|| "-".to_owned(), shortened)),
            column("Range", &|field| field.range.words() + if is_distance(field) { unit } else { "" }),
        ];
        write_table(writer, &columns, columns.len(), false)?;

        let cells = |field: &Field| {
            let values = field.first.iter().map(|value| shortened(printable(value)));
            [field.field.to_owned()].into_iter().chain(values).collect()
        };
        let rows: Vec<Vec<String>> = self.fields.iter().filter(|field| !field.first.is_empty()).map(cells).collect();
        writeln!(writer)?;
        write_table(writer, &rows, rows.len(), false)?;
        if self.filled_cells > 0 {
            writeln!(writer, "\n  {} of {} are used.", self.used_cells, counted(self.filled_cells, "filled cell"))?;
        }
        self.left_out.iter().try_for_each(|omission| writeln!(writer, "  Left out: {omission}"))
    }
}
