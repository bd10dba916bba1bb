//! Where one table ends and the next begins.

use std::ops::Range;

use foldhash::HashSet;

use crate::file::{Row, Table};
use crate::headers::{Field, Header, names_measure};
use crate::numbers::{is_number, pair_value_test};
use crate::sample::{Sample, counts_up};
use crate::{Request, Role};

pub(super) struct Split {
    /// The columns of each table.
    pub tables: Vec<Range<usize>>,
    /// The columns at which the evidence for another table is too weak to act on.
    pub doubtful_seams: Vec<usize>,
}

/// `chosen` are the columns that the request names, with their fields.
pub(super) fn split(table: &Table, header: &Row, role: Role, request: &Request, chosen: &[(Field, usize)]) -> Split {
    let is_number = if role == Role::Pairs { pair_value_test(request.has_covers()) } else { is_number };
    let columns = Columns { table, sample: Sample { is_number, ..Sample::new(table, header) }, role, chosen };
    let is_empty = |column| {
        !header.is_filled(column)
            && columns.sample.cells(column).all(str::is_empty)
            && table.filter.hidden(column).is_none()
    };
    let (width, mut start) = (header.len(), columns.sample.first_column());
    let is_empty: Vec<bool> = (0..width).map(is_empty).collect();
    let (mut tables, mut doubtful_seams) = (Vec::new(), Vec::new());
    for seam in (start + 1..width).filter(|&seam| !is_empty[seam]) {
        let mark = if is_empty[seam - 1] {
            Mark::Gap
        } else if columns.repeats_id_header(start, seam) {
            Mark::RepeatedHeader
        } else if role == Role::Pairs && columns.may_start_further_ids(seam) {
            Mark::FurtherIds
        } else {
            if role != Role::Pairs && columns.reorders_ids(start, seam) {
                doubtful_seams.push(seam);
            }
            continue;
        };
        let end = (seam..width).find(|&column| is_empty[column]).unwrap_or(width);
        let Some((left, right)) = columns.block(start..seam).zip(columns.block(seam..end)) else { continue };
        match columns.judge(&left, &right, mark) {
            Verdict::OneTable => {}
            Verdict::Doubtful => doubtful_seams.push(seam),
            Verdict::TwoTables => {
                tables.push(start..seam);
                start = seam;
            }
        }
    }
    tables.push(start..width);
    Split { tables, doubtful_seams }
}

/// What suggests that a table starts at a column.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Gap,
    RepeatedHeader,
    FurtherIds,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    OneTable,
    Doubtful,
    TwoTables,
}

/// Why some columns are taken for ids.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    Headers,
    /// They come first, and hold words.
    Labels,
    /// They come first, and hold whole numbers.
    Numbers,
}

/// Neighbouring columns that start with ids or have some, and so may be a table.
struct Block {
    columns: Range<usize>,
    ids: Vec<usize>,
    basis: Basis,
    /// How many rows of the sample it reaches down.
    length: usize,
    /// Whether the ids tell its rows apart.
    is_distinct: bool,
    /// Whether it has numbers beside the ids.
    has_numbers: bool,
}

struct Columns<'a> {
    table: &'a Table,
    sample: Sample<'a>,
    role: Role,
    chosen: &'a [(Field, usize)],
}

impl Columns<'_> {
    /// A column's header, without the `.1` by which pandas marks a second one.
    fn heading(&self, column: usize) -> &str {
        let text = self.sample.header.text(column);
        text.strip_suffix(".1").unwrap_or(text)
    }

    fn names_ids(&self, column: usize) -> bool {
        Header::new(self.heading(column)).names_ids()
    }

    /// Whether the column has the header of the table's first column, or of an earlier column of ids.
    fn repeats_id_header(&self, start: usize, column: usize) -> bool {
        let text = self.heading(column);
        let twin = (start..column).find(|&other| self.heading(other) == text);
        text.contains(char::is_alphabetic) && twin.is_some_and(|twin| twin == start || self.names_ids(twin))
    }

    /// Whether the column is the first of some that are headed as ids, or the first after some measures.
    fn may_start_further_ids(&self, column: usize) -> bool {
        self.names_ids(column) && !self.names_ids(column - 1)
            || names_measure(self.heading(column - 1)) && !names_measure(self.heading(column))
    }

    /// Whether the column holds the ids of the table from `start` on once more, each once and in other rows.
    fn reorders_ids(&self, start: usize, column: usize) -> bool {
        let filled = || self.sample.cells(column).filter(|text| !text.is_empty());
        let is_label = |text: &str| text.contains(char::is_alphabetic) && !is_number(text);
        let may_hold_ids = self.names_ids(column) || filled().all(is_label);
        if !may_hold_ids || filled().count() < 2 || filled().collect::<HashSet<_>>().len() < filled().count() {
            return false;
        }
        let Some(left) = self.block(start..column).filter(|left| left.has_numbers) else { return false };
        left.ids.iter().any(|&id| {
            // Real ids from 1 on are a reordering of any row numbers.
            let is_row_number = Header::new(self.heading(id)).has_part("fid oid objectid index row")
                && counts_up(self.sample.cells(id));
            if is_row_number || self.sample.is_index(id) {
                return false;
            }
            let pairs = self.sample.cells(column).zip(self.sample.cells(id));
            let mut unseen: HashSet<&str> =
                pairs.filter(|(text, own)| !text.is_empty() && text != own).map(|(text, _)| text).collect();
            let moved = unseen.len();
            for own in self.sample.cells(id) {
                unseen.remove(own);
            }
            // A plain column of names is not worth a pass over a large table.
            let is_suspect = unseen.len() < moved || self.names_ids(column);
            let is_reordered = |unseen: &HashSet<&str>| moved >= 2 && 2 * unseen.len() < moved;
            if moved >= 2 && is_suspect && !self.table.is_previewed_whole {
                self.table.find_row(self.sample.header, |row| unseen.remove(row.text(id)) && is_reordered(&unseen));
            }
            is_reordered(&unseen)
        })
    }

    /// Whether the request or the header says that a column holds something else than ids.
    fn holds_values(&self, column: usize) -> bool {
        let is_value = |field| !matches!(field, Field::Id | Field::Name | Field::Site | Field::Customer);
        let text = self.heading(column);
        if let Some(&(field, _)) = self.chosen.iter().find(|&&(_, chosen)| chosen == column) {
            return is_value(field);
        }
        if self.role == Role::Pairs {
            // A measure may also stand in the corner of a matrix.
            return is_number(text) || names_measure(text) && !is_number(self.heading(column + 1));
        }
        let name = Header::new(text);
        let is_field = |role, field| is_value(field) && (name.rank(role, field).is_some() || name.suggests(field));
        [Role::Sites, Role::Customers]
            .into_iter()
            .any(|role| Field::of(role).iter().any(|&field| is_field(role, field)))
    }

    fn block(&self, columns: Range<usize>) -> Option<Block> {
        let length = self.sample.rows.iter().rposition(|row| columns.clone().any(|column| row.is_filled(column)))? + 1;
        let own = Sample { rows: self.sample.rows[..length].to_vec(), ..self.sample };
        let labels = || columns.clone().take_while(|&column| own.holds_labels(column)).collect();
        let numbers = || {
            let leading = (columns.start..columns.end - 1).take(if self.role == Role::Pairs { 2 } else { 1 });
            leading.take_while(|&column| own.holds_whole_numbers(column) && !self.holds_values(column)).collect()
        };
        let named = columns.clone().filter(|&column| self.names_ids(column)).collect();
        let offers: [(Basis, Vec<usize>); 3] =
            [(Basis::Headers, named), (Basis::Labels, labels()), (Basis::Numbers, numbers())];
        let (basis, ids) = offers.into_iter().find(|(_, ids)| !ids.is_empty())?;
        let keys: HashSet<Vec<&str>> =
            own.rows.iter().map(|row| ids.iter().map(|&id| row.text(id)).collect()).collect();
        let has_numbers = columns.clone().any(|column| !ids.contains(&column) && own.holds_numbers(column));
        Some(Block { columns, ids, basis, length, is_distinct: keys.len() == length, has_numbers })
    }

    fn judge(&self, left: &Block, right: &Block, mark: Mark) -> Verdict {
        let is_pairs = self.role == Role::Pairs;
        // A list of pairs may repeat one.
        let has_two_ends = |block: &Block| is_pairs && block.ids.len() >= 2;
        let is_table = |block: &Block| block.has_numbers && (block.is_distinct || has_two_ends(block));
        let have = |basis| [left.basis == basis, right.basis == basis];
        let are_named = have(Basis::Headers) == [true; 2] || self.heading(left.ids[0]) == self.heading(right.ids[0]);
        // Labels under any header are ids if the two differ in length, or if they label the rows of two pair tables.
        let are_labelled = have(Basis::Numbers) == [false; 2] && (is_pairs || left.length != right.length);
        let shares_ids =
            self.shares_ids(left, right) && (right.is_distinct || is_pairs || right.basis != Basis::Numbers);
        let is_suspect = match mark {
            Mark::Gap if is_pairs => {
                left.has_numbers && (shares_ids || is_table(right) && right.basis != Basis::Numbers)
            }
            Mark::Gap => shares_ids || is_table(right) && (left.has_numbers || are_named),
            Mark::RepeatedHeader | Mark::FurtherIds => {
                let has_ids = right.basis == Basis::Headers || right.is_distinct;
                has_two_ends(left) && has_two_ends(right) && left.has_numbers && has_ids && shares_ids
            }
        };
        let are_two = mark != Mark::FurtherIds && is_table(left) && is_table(right) && (are_named || are_labelled);
        if !(are_two || is_suspect) || self.are_joined(left, right) {
            Verdict::OneTable
        } else if are_two {
            Verdict::TwoTables
        } else {
            Verdict::Doubtful
        }
    }

    /// Whether most ids on the right are among those on the left.
    fn shares_ids(&self, left: &Block, right: &Block) -> bool {
        let ids = |block: &Block| -> HashSet<&str> {
            block.ids.iter().flat_map(|&column| self.sample.cells(column)).filter(|text| !text.is_empty()).collect()
        };
        let (known, others) = (ids(left), ids(right));
        2 * others.intersection(&known).count() > others.len()
    }

    /// Whether each column of ids on the right only repeats one on the left, in every row of the table, as a join leaves it.
    fn are_joined(&self, left: &Block, right: &Block) -> bool {
        right.ids.iter().enumerate().all(|(end, &column)| {
            // A pair is not the same as its reverse.
            let mut twins: Vec<usize> = if self.role == Role::Pairs && left.ids.len() == right.ids.len() {
                vec![left.ids[end]]
            } else {
                left.columns.clone().collect()
            };
            let mut has_no_twin = |row: &Row| {
                let is_summary = || row.is_remark() || Header::new(row.label(left.columns.start)).is_total();
                twins.retain(|&twin| !row.is_filled(column) || row.text(twin) == row.text(column) || is_summary());
                twins.is_empty()
            };
            !self.sample.rows.iter().any(|row| has_no_twin(row))
                && (self.table.is_previewed_whole || self.table.find_row(self.sample.header, has_no_twin).is_none())
        })
    }
}
