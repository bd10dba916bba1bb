//! Several tables that stand side by side under one header row. Only one of them is read, since a row's ids in one
//! say nothing of its values in another.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashSet;

use crate::account::Reason;
use crate::columns::{column_name, find_named};
use crate::error::Result;
use crate::file::{Row, Table};
use crate::headers::{Field, Header};
use crate::message::message;
use crate::note::Notes;
use crate::sample::Sample;
use crate::{Hint, Request, Role};

/// No other table is looked for in a wider one, which can only be a matrix.
const MAX_COLUMNS: usize = 2000;

/// Hides all tables but the one with the columns that the request names, or else the one with the best header.
pub(crate) fn keep_one(
    table: &mut Table,
    index: usize,
    role: Role,
    request: &Request,
    score: impl Fn(&Row, &[Row]) -> u32,
    notes: &mut Notes<'_>,
) -> Result<()> {
    let header = table.preview[index].clone();
    if header.len() > MAX_COLUMNS || table.shapes.is_some() {
        return Ok(());
    }
    let (tables, doubtful_seams) = Columns::new(table, &header, role).split();
    let named = |&field: &Field| find_named(&header, request.column(role, field).filter(|it| !it.is_empty())?);
    let chosen: Vec<usize> = Field::of(role).iter().filter_map(named).collect();
    let holds_chosen = |columns: &&Range<usize>| chosen.iter().all(|column| columns.contains(column));
    let score_of = |columns: &Range<usize>| {
        let mut own = header.clone();
        (0..own.len()).filter(|column| !columns.contains(column)).for_each(|column| own.clear(column));
        score(&own, &table.preview[index + 1..])
    };
    // If the named columns are in several of them, the user takes them for one.
    let eligible: Vec<&Range<usize>> = tables.iter().filter(holds_chosen).collect();
    let Some(&kept) = eligible.iter().min_by_key(|columns| Reverse(score_of(columns))) else { return Ok(()) };

    let mut filter = table.filter.clone();
    filter.doubtful_seams = doubtful_seams;
    if tables.len() == 1 {
        table.filter = filter;
        return Ok(());
    }
    let span = |columns: &Range<usize>| {
        let last = header.filled().map(|(column, _)| column).filter(|column| columns.contains(column)).last();
        format!("#{} to #{}", columns.start + 1, last.unwrap_or(columns.start) + 1)
    };
    let reading = format!("{} tables stand side by side, and the one in columns {} is read", tables.len(), span(kept));
    match eligible.iter().find(|&&other| other != kept) {
        Some(other) => {
            let field = if role == Role::Pairs { "value" } else { "id" };
            let (flag, other) = (Hint::column(request.name_of(role), field, "#N"), span(other));
            notes.warn_at(&table.location, message![reading, "; ", flag, " chooses this one or that in {other}"]);
        }
        None => notes.tell(table.location.says(reading)),
    }
    let others = tables.iter().filter(|&other| other != kept).cloned().flatten();
    others.for_each(|column| filter.hide_column(&header, column, Reason::OtherTable));
    table.set_filter(filter, index)
}

/// Warns where the columns that are `read`, in rising order, may be those of two tables. `name` is the table's in settings.
pub(crate) fn note_doubtful_seams(table: &Table, header: &Row, name: &str, read: &[usize], notes: &mut Notes<'_>) {
    for &seam in &table.filter.doubtful_seams {
        let is_beyond = |&column: &usize| table.column_in_file(column) >= Some(seam);
        let Some(beyond) = read.iter().copied().find(is_beyond).filter(|&it| it != read[0]) else { continue };
        let Some(start) = (0..=beyond).find(is_beyond) else { continue };
        let flag = Hint::ignore(name, &table.flag_of(header, start));
        let [before, start, beyond] = [read[0], start, beyond].map(|column| column_name(header, column));
        let doubt = format!(
            "{before} and {beyond} are read as one table, though an empty column parts them and {start} may hold the \
             ids of another"
        );
        let advice = message!["; if they are one, pass ", flag, ", and if not, give each table a sheet or a file"];
        notes.warn_at(&table.location, message![doubt, advice]);
    }
}

struct Columns<'a> {
    sample: Sample<'a>,
    role: Role,
    width: usize,
    /// Whether each column has neither a header nor a value in the file.
    is_empty: Vec<bool>,
}

impl<'a> Columns<'a> {
    fn new(table: &'a Table, header: &'a Row, role: Role) -> Self {
        let sample = Sample::new(table, header);
        let width = header.len();
        let is_empty = |column| {
            !header.is_filled(column)
                && sample.cells(column).all(str::is_empty)
                && table.filter.hidden(column).is_none()
        };
        Self { is_empty: (0..width).map(is_empty).collect(), sample, role, width }
    }

    /// The columns of each table, and those at which the evidence for another table is too weak to act on.
    fn split(&self) -> (Vec<Range<usize>>, Vec<usize>) {
        let (mut tables, mut doubtful, mut start) = (Vec::new(), Vec::new(), self.sample.first_column());
        for seam in start + 1..self.width {
            let follows_gap = self.is_empty[seam - 1] && !self.is_empty[seam];
            if !follows_gap && !self.repeats_id_header(start, seam) {
                continue;
            }
            let end = (seam..self.width).find(|&column| self.is_empty[column]).unwrap_or(self.width);
            let (left, right) = (start..seam, seam..end);
            // Labels under any header are ids if the two differ in length, or if they label the rows of two matrices.
            let trusts_labels = self.length(&left) != self.length(&right) || self.role == Role::Pairs;
            if self.are_two_tables(&left, &right, trusts_labels) {
                tables.push(left);
                start = seam;
            } else if follows_gap && self.are_two_tables(&left, &right, true) {
                doubtful.push(seam);
            }
        }
        tables.push(start..self.width);
        (tables, doubtful)
    }

    /// Whether the column has the header of an earlier column of ids. pandas marks the second with `.1`.
    fn repeats_id_header(&self, start: usize, column: usize) -> bool {
        let header = self.sample.header;
        let text = header.text(column).strip_suffix(".1").unwrap_or(header.text(column));
        !text.is_empty() && (start..column).any(|other| header.text(other) == text) && Header::new(text).names_ids()
    }

    /// The number of the last row with a value in these columns.
    fn length(&self, columns: &Range<usize>) -> Option<usize> {
        self.sample.rows.iter().rposition(|row| columns.clone().any(|column| row.is_filled(column)))
    }

    fn are_two_tables(&self, left: &Range<usize>, right: &Range<usize>, trusts_labels: bool) -> bool {
        let keys = self.keys(left, trusts_labels).zip(self.keys(right, trusts_labels));
        // With the same ids in every row, they are one table, as a join leaves it.
        keys.is_some_and(|(left, right)| {
            right.iter().zip(&left).any(|(ids, known)| ids.iter().any(|id| !known.contains(id)))
        })
    }

    /// Each row's ids, if these columns are a table by themselves: ids that tell its rows apart, and some numbers.
    fn keys(&self, columns: &Range<usize>, trusts_labels: bool) -> Option<Vec<Vec<&'a str>>> {
        let rows = self.sample.rows.get(..=self.length(columns)?)?;
        let own = Sample { rows: rows.to_vec(), ..self.sample };
        let is_named = |&column: &usize| Header::new(own.header.text(column)).names_ids();
        let mut id_columns: Vec<usize> = columns.clone().filter(is_named).collect();
        if id_columns.is_empty() && trusts_labels {
            id_columns.extend(columns.clone().take_while(|&column| own.holds_labels(column)));
        }
        let ids = |row: &&'a Row| id_columns.iter().map(|&column| row.text(column)).collect::<Vec<_>>();
        let mut keys: Vec<Vec<&str>> = rows.iter().map(ids).collect();
        let are_distinct = keys.iter().collect::<HashSet<_>>().len() == keys.len();
        let has_numbers = columns.clone().any(|column| !id_columns.contains(&column) && own.holds_numbers(column));
        keys.resize(self.sample.rows.len(), vec![""]);
        (!id_columns.is_empty() && are_distinct && has_numbers).then_some(keys)
    }
}
