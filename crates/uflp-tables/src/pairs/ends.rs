//! The two columns in which a long table has its ids.

use foldhash::HashSet;

use super::clues::{Clues, MAX_LONG_COLUMNS};
use crate::columns::find_named;
use crate::file::{Row, Table};
use crate::headers::{FROM_WORDS, Field, Header, Label, TO_WORDS, names_labels, names_measure};
use crate::numbers::is_number;
use crate::sample::Sample;
use crate::{PairLayout, Role};

/// Where a long table has its two ids.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ends {
    /// The site's column and the customer's.
    Roles([usize; 2]),
    /// The origin's column and the destination's, either of which may be the site.
    Travel([usize; 2]),
    /// One column of `Origin - Destination`, as ArcGIS writes it.
    Joined(usize),
}

impl Ends {
    /// The two ids in a row. `is_id` tells where to split a joined name whose parts hold dashes themselves.
    pub(super) fn of<'r>(self, row: &'r Row, is_id: &dyn Fn(&str) -> bool) -> [&'r str; 2] {
        let text = match self {
            Self::Roles(columns) | Self::Travel(columns) => return columns.map(|column| row.text(column)),
            Self::Joined(column) => row.text(column),
        };
        let splits =
            || text.match_indices(" - ").take(20).map(|(at, dash)| [text[..at].trim(), text[at + dash.len()..].trim()]);
        splits().find(|ends| ends.iter().all(|id| is_id(id))).or_else(|| splits().next()).unwrap_or([text, ""])
    }

    pub(super) fn columns(self) -> [usize; 2] {
        match self {
            Self::Roles(columns) | Self::Travel(columns) => columns,
            Self::Joined(column) => [column; 2],
        }
    }

    /// From the pattern of the first rows, where neither the headers nor the ids tell.
    pub(super) fn by_pattern(table: &Table, clues: Clues<'_>) -> Option<Self> {
        let sample = clues.sample(table);
        let found = measured_ends(&sample).or_else(|| repeating_ends(&sample, table.is_previewed_whole));
        let columns: Vec<usize> = sample.header.filled().map(|(it, _)| it).filter(|&it| !sample.is_index(it)).collect();
        let leading = match *columns {
            // A list of the pairs that are covered needs no values.
            [first, second] if clues.request.has_covers() && sample.holds_labels(second) => Some([first, second]),
            [first, second, ..] if clues.request.layout == Some(PairLayout::Long) => Some([first, second]),
            _ => None,
        };
        found.or(leading.map(Self::Travel))
    }
}

/// A row that may be the header of a long table, with what is needed to judge it.
pub(super) struct Heading<'a> {
    pub header: &'a Row,
    pub below: &'a [Row],
    pub clues: Clues<'a>,
    names: Vec<(usize, Header)>,
}

impl<'a> Heading<'a> {
    pub(super) fn new(header: &'a Row, below: &'a [Row], clues: Clues<'a>) -> Self {
        // A site called "Depot" across the top of a wide table is no column name.
        let is_name = |(_, text): &(usize, &str)| text.contains(char::is_alphabetic) && !clues.confirms(text);
        let cells = header.filled().take(MAX_LONG_COLUMNS).filter(is_name);
        Self { header, below, clues, names: cells.map(|(column, text)| (column, Header::new(text))).collect() }
    }

    pub(super) fn chosen(&self, field: Field) -> Option<usize> {
        find_named(self.header, self.clues.request.column(Role::Pairs, field)?)
    }

    pub(super) fn named(&self, matches: impl Fn(&Header) -> bool) -> impl Iterator<Item = usize> {
        self.names.iter().filter(move |(_, name)| matches(name)).map(|&(column, _)| column)
    }

    fn ids_in(&self, column: usize) -> usize {
        self.below.iter().filter(|row| self.clues.confirms(row.text(column))).count()
    }

    pub(super) fn holds_ids(&self, column: usize) -> bool {
        self.ids_in(column) * 2 > self.below.len()
    }

    /// The columns that the request or the headers name.
    pub(super) fn named_ends(&self) -> Option<Ends> {
        let role = |field| {
            self.chosen(field).or_else(|| {
                let columns = self.named(|name| name.rank(Role::Pairs, field).is_some());
                columns.min_by_key(|&column| std::cmp::Reverse(self.ids_in(column)))
            })
        };
        let (site, customer) = (role(Field::Site), role(Field::Customer));
        if let (Some(site), Some(customer)) = (site, customer) {
            return Some(Ends::Roles([site, customer]));
        }
        // One column named for its role settles the other.
        let ends = self.travel_ends();
        let columns = ends.or_else(|| self.ends_by_ids().filter(|_| site.or(customer).is_some()))?.columns();
        let other = |named| columns.into_iter().find(|&column| column != named).filter(|_| columns.contains(&named));
        let by_site = site.and_then(|site| Some([site, other(site)?]));
        by_site.or(customer.and_then(|customer| Some([other(customer)?, customer]))).map(Ends::Roles).or(ends)
    }

    /// Of the origins and destinations that the headers offer, the first that hold our ids, or else the first. Names
    /// come before ArcGIS's numbers, which count its own rows and may equal our ids by chance.
    fn travel_ends(&self) -> Option<Ends> {
        let end = |words, endings: &str| {
            self.named(|name| if endings.is_empty() { name.is(words) } else { name.joins(words, endings) }).next()
        };
        let travel = |endings| Some(Ends::Travel([end(FROM_WORDS, endings)?, end(TO_WORDS, endings)?]));
        let has_dash = |row: &Row, column| row.text(column).contains(" - ");
        let is_joined = |&column: &usize| self.below.first().is_some_and(|row| has_dash(row, column));
        let joined = self.named(|name| name.is("name")).find(is_joined).map(Ends::Joined);
        let numbered = ["oid", "id code", "fid", ""].map(travel);
        let offers: Vec<Ends> = [travel("name"), joined].into_iter().chain(numbered).flatten().collect();
        let holds_ids = |ends: &Ends| {
            let has_ids = |row: &&Row| ends.of(row, self.clues.is_id).iter().all(|id| self.clues.confirms(id));
            self.below.iter().filter(has_ids).count() * 2 > self.below.len()
        };
        let is_likely = |ends: &Ends| match *ends {
            Ends::Joined(column) => !self.clues.has_all_ids && self.below.iter().all(|row| has_dash(row, column)),
            // In a matrix headed "from, A, B, C, D", the D is a place and not a destination.
            Ends::Roles([from, to]) | Ends::Travel([from, to]) => {
                (self.header.text(from).len() == 1) == (self.header.text(to).len() == 1)
            }
        };
        offers.iter().copied().find(holds_ids).or_else(|| offers.iter().copied().find(is_likely))
    }

    /// Under headers of any other names, the two columns that hold our ids.
    pub(super) fn ends_by_ids(&self) -> Option<Ends> {
        let is_word = |(_, text): (usize, &str)| !(self.clues.is_id)(text) && !is_number(text);
        let (width, fewest) = (self.header.filled().count(), if self.clues.request.has_covers() { 2 } else { 3 });
        if !(fewest..MAX_LONG_COLUMNS).contains(&width) || !self.header.filled().all(is_word) {
            return None;
        }
        let columns = self.header.filled().map(|(column, _)| column);
        match *columns.filter(|&column| self.holds_ids(column)).collect::<Vec<_>>() {
            [first, second] => Some(Ends::Travel([first, second])),
            // Small whole distances can pass for ids.
            [first, second, _] if width == 3 => Some(Ends::Travel([first, second])),
            _ => None,
        }
    }
}

/// Beside a column that is headed as a distance, a time or a cost, the first two that could hold ids, if one repeats
/// its ids as no matrix's labels do.
fn measured_ends(sample: &Sample<'_>) -> Option<Ends> {
    let is_measure = |&(column, text): &(usize, &str)| {
        names_measure(text) && !Header::new(text).is_total() && sample.holds_numbers(column)
    };
    let (measure, _) = sample.header.filled().find(is_measure)?;
    let mut others = sample.header.filled().filter(|cell @ &(column, text)| {
        !is_measure(cell) && !sample.is_index(column) && !matches!(Label::of(text), Label::Amount(_))
    });
    let ends = [others.next()?.0, others.next()?.0];
    let is_named = |column| sample.holds_labels(column) || names_labels(sample.header.text(column));
    // A measure may also stand in the corner of a matrix, before columns of whole numbers.
    let could_be_ids = |column| is_named(column) || column < measure && sample.holds_whole_numbers(column);
    let is_long = repeats(sample, ends[0]) || repeats(sample, ends[1]) && is_named(ends[1]);
    (is_long && ends.into_iter().all(could_be_ids)).then_some(Ends::Travel(ends))
}

/// Under any headers, two leading columns that hold each pair once while their own values repeat.
fn repeating_ends(sample: &Sample<'_>, is_whole_table: bool) -> Option<Ends> {
    /// In fewer rows, values may form a grid by chance.
    const TELLING_ROWS: usize = 8;
    let first = sample.first_column();
    let first = first + usize::from(sample.is_index(first) && !repeats(sample, first));
    let (ends, rows) = ([first, first + 1], sample.rows.len());
    let width = sample.header.filled().filter(|&(column, _)| column >= first).count();
    let pairs: HashSet<_> = sample.cells(first).zip(sample.cells(first + 1)).collect();
    let [one, other] = ends.map(|column| repeats(sample, column));
    let is_long = match ends.map(|column| sample.holds_labels(column)) {
        // A matrix may have a region beside each label.
        [_, true] if is_whole_table && width > 3 && one != other => {
            ends.into_iter().any(|column| sample.count_distinct(column) == 1)
        }
        [_, true] => one || other,
        [true, false] => one && sample.holds_whole_numbers(first + 1),
        // A matrix of small whole numbers may repeat them too, but is seldom just three columns wide, or a grid.
        [false, false] => {
            let grid: usize = ends.into_iter().map(|column| sample.count_distinct(column)).product();
            let is_grid = rows >= TELLING_ROWS && grid <= 2 * rows;
            (is_grid || width == 3 && one && other && first == sample.first_column())
                && ends.into_iter().all(|column| sample.holds_whole_numbers(column))
                && pairs.len() == rows
        }
    };
    (is_long && width > 2).then_some(Ends::Travel(ends))
}

fn repeats(sample: &Sample<'_>, column: usize) -> bool {
    !sample.is_distinct(column) && sample.cells(column).all(|text| !text.is_empty())
}
