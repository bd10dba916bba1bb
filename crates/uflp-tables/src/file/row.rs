//! One row of a table, whatever file it came from.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The cells of a row, in one buffer that is used again for the next.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    pub number: u64,
    pub(super) text: String,
    /// Whether the first cell stood in quotes.
    pub(super) starts_quoted: bool,
    /// Each cell's text, and its stored number or NaN. A row may have millions, so they are kept small.
    cells: Vec<(Range<u32>, f64)>,
    /// The columns whose value is that of a merged cell, each with the row in which that cell starts.
    pub(super) merged: Vec<(usize, u64)>,
}

/// Stands in the cell of a formula that was never calculated, so that it is an error only where it is needed.
pub(super) const UNCALCULATED: &str = "=(formula)";

impl Cell<'_> {
    /// Why the cell cannot be read, if it is a formula whose value the workbook lacks.
    pub(crate) fn uncalculated(self) -> Option<&'static str> {
        (self.text == UNCALCULATED).then_some(
            "the formula was never calculated; open the workbook in a spreadsheet program, recalculate and save it",
        )
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cell<'a> {
    /// Trimmed, and as the user sees it.
    pub text: &'a str,
    /// The value of a workbook's number cell, which needs no parsing.
    pub stored: Option<f64>,
}

impl Row {
    pub(crate) fn of_texts<'a>(number: u64, texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut row = Self { number, ..Self::default() };
        texts.into_iter().enumerate().for_each(|(column, text)| row.set(column, Cell { text, stored: None }));
        row
    }

    pub(super) fn restart(&mut self, number: u64) {
        self.number = number;
        self.text.clear();
        self.cells.clear();
        self.merged.clear();
    }

    /// Makes a cell of the text from `start` on.
    pub(super) fn end_cell(&mut self, start: usize, stored: Option<f64>) {
        self.cells.push((start as u32..self.text.len() as u32, stored.unwrap_or(f64::NAN)));
    }

    /// Makes the text from `start` on the cell of any column.
    pub(super) fn place_cell(&mut self, column: usize, start: usize, stored: Option<f64>) {
        if self.len() <= column {
            self.cells.resize(column + 1, (0..0, f64::NAN));
        }
        self.cells[column] = (start as u32..self.text.len() as u32, stored.unwrap_or(f64::NAN));
    }

    pub(crate) fn set(&mut self, column: usize, cell: Cell<'_>) {
        let start = self.text.len();
        self.text.push_str(cell.text);
        self.place_cell(column, start, cell.stored);
    }

    pub(super) fn set_number(&mut self, column: usize, number: f64) {
        self.set(column, Cell { text: &number.to_string(), stored: Some(number) });
    }

    pub(crate) fn clear(&mut self, column: usize) {
        if let Some(cell) = self.cells.get_mut(column) {
            *cell = (0..0, f64::NAN);
        }
    }

    /// Moves every cell one column to the right.
    pub(crate) fn indent(&mut self) {
        self.cells.insert(0, (0..0, f64::NAN));
        self.merged.iter_mut().for_each(|(column, _)| *column += 1);
    }

    pub(super) fn prepend(&mut self, text: &str) {
        self.indent();
        self.set(0, Cell { text, stored: None });
    }

    /// A copy to keep. Under the wrong separator a long row is one cell, whose start is enough to judge it by.
    pub(super) fn abridged(&self) -> Self {
        const KEPT_BYTES: usize = 4096;
        if self.len() != 1 || self.text.len() <= KEPT_BYTES {
            return self.clone();
        }
        let mut copy = Self { number: self.number, ..Self::default() };
        copy.set(0, Cell { text: &self.text[..self.text.floor_char_boundary(KEPT_BYTES)], stored: None });
        copy
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Blank past the end of the row.
    pub(crate) fn cell(&self, column: usize) -> Cell<'_> {
        let Some((range, stored)) = self.cells.get(column) else { return Cell::default() };
        let (text, stored) =
            (&self.text[range.start as usize..range.end as usize], Some(*stored).filter(|value| !value.is_nan()));
        if let [b'0'..=b'9' | b'A'..=b'z', .., b'!'..=b'~'] = text.as_bytes() {
            return Cell { text, stored };
        }
        let is_padding =
            |letter: char| letter.is_whitespace() || matches!(letter, '\0' | '\x1a' | '\u{200b}' | '\u{feff}');
        let text = text.trim_matches(is_padding);
        // ="0410" is how exports keep Excel from making a number of an id.
        let text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
        Cell { text, stored }
    }

    pub(crate) fn text(&self, column: usize) -> &str {
        self.cell(column).text
    }

    /// The text in the column of the labels or, where that is blank, the row's first text.
    pub(crate) fn label(&self, column: usize) -> &str {
        match self.text(column) {
            "" => self.filled().next().map_or("", |(_, text)| text),
            label => label,
        }
    }

    /// Whether a cell is merged with that of an earlier row, so that the two hold one value and not two.
    pub(crate) fn is_merged_with(&self, column: usize, earlier_row: u64) -> bool {
        self.merged.iter().any(|&(merged, first_row)| merged == column && first_row <= earlier_row)
    }

    pub(crate) fn is_filled(&self, column: usize) -> bool {
        // The quick way, for nearly every cell of a large table.
        let starts_plainly = |(range, _): &(Range<u32>, f64)| {
            !range.is_empty() && self.text.as_bytes()[range.start as usize].is_ascii_alphanumeric()
        };
        self.cells.get(column).is_some_and(starts_plainly) || !self.text(column).is_empty()
    }

    /// The cells that are not blank, with their columns.
    pub(crate) fn filled(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (0..self.len()).map(|column| (column, self.text(column))).filter(|(_, text)| !text.is_empty())
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.filled().next().is_none()
    }

    /// Whether this is `header` again, as where exports were joined end to end.
    pub(crate) fn repeats(&self, header: &Row) -> bool {
        self.filled().eq(header.filled())
    }

    /// Whether this is a comment or a footnote, and not a row whose values are missing.
    pub(crate) fn is_remark(&self) -> bool {
        const OPENINGS: [&str; 10] =
            ["# ", "//", "*", "```", "source:", "sources:", "note:", "notes:", "quelle:", "exported"];
        let Some((_, first)) = self.filled().next() else { return false };
        let opens_with =
            |opening: &&str| first.get(..opening.len()).is_some_and(|start| start.eq_ignore_ascii_case(opening));
        OPENINGS.iter().any(opens_with) && self.filled().skip(1).all(|(_, text)| text.starts_with(char::is_alphabetic))
    }
}

/// `text` in one spelling and one case. Turkish has an i with a dot and one without, which both become I.
pub(crate) fn caseless(text: &str) -> String {
    composed(text).to_uppercase().replace('İ', "I").replace("I\u{307}", "I")
}

/// `text` in one spelling, since macOS stores an accent apart from its letter.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}
