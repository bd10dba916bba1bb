//! Columns that are not read, or not as their header may promise.

use super::PlaceTable;
use super::columns::amount_field;
use crate::Hint;
use crate::Role;
use crate::columns::column_flag;
use crate::headers::{Field, Header, Label};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::answer;
use crate::sample::Sample;
use crate::wording::{listed, quoted};

const RULE_WORDS: &str = "available include included exclude excluded allowed eligible active inactive use open close \
    closed keep must required selected consider candidate ignore skip status";

/// Whether a header says that its values are in thousands or millions.
pub(super) fn is_scaled(header: &str) -> bool {
    let scales = ["000", "k€", "k$", "keur", "thousand", "million"];
    scales.iter().any(|scale| header.to_lowercase().contains(scale) && !header.contains("2000"))
}

impl PlaceTable<'_> {
    /// Whether the column holds yes and no, and so may be meant to pick rows.
    fn may_pick_rows(&self, column: usize, sample: &Sample<'_>) -> bool {
        let cells = sample.cells(column);
        let mut filled = cells.clone().filter(|text| !text.is_empty()).peekable();
        if filled.peek().is_none() || !filled.clone().all(|text| answer(text).is_some()) {
            return false;
        }
        // Under any other header, 0 and 1 may be counts, and a column that is all yes picks nothing.
        let varies = cells.clone().any(|text| answer(text) != Some(true));
        Header::new(self.header.text(column)).has(RULE_WORDS)
            || self.role == Role::Sites && varies && filled.all(|text| text.starts_with(char::is_alphabetic))
    }

    /// Warns of columns that the user may believe to matter.
    pub(super) fn note_unused_columns(&self, notes: &mut Notes<'_>) {
        let (file, name) = (self.table.location(), self.request.name_of(self.role));
        let unused = self.header.filled().filter(|&(column, _)| !self.columns.uses(column));
        let sample = Sample::new(&self.table, &self.header);
        let is_declined = |field| self.request.column(self.role, field) == Some("");
        let wants_rules = !Field::RULES.into_iter().any(is_declined);
        for (column, text) in unused.filter(|&(column, _)| !self.table.filter.selects_by(column)) {
            let header = Header::new(text);
            let holds_rules =
                || self.table.preview.iter().any(|row| Header::new(row.text(column)).is("required excluded"));
            let flag = |field| Hint::column(name, field, &column_flag(&self.header, column));
            let ignore =
                || message!["; ", Hint::ignore(name, &column_flag(&self.header, column)), " confirms that it is not"];
            let (text, is_site) = (quoted(text), self.role == Role::Sites);
            let is_open = |field| self.request.column(self.role, field).is_none() && self.columns.get(field).is_none();
            if is_site && is_open(Field::Capacity) && (header.mentions_capacity() || header.has("cap")) {
                notes.warn_at(
                    &file,
                    message![
                        "the column {text} is ignored; if it holds the capacities, pass ",
                        flag("capacity"),
                        ignore()
                    ],
                );
            } else if is_site && self.request.column(self.role, Field::Status).is_none() && holds_rules() {
                notes.warn_at(
                    &file,
                    message!["the column {text} is ignored; if it is a rule, pass ", flag("status"), ignore()],
                );
            } else if wants_rules && self.may_pick_rows(column, &sample) {
                let remedy = match is_site {
                    true => message![
                        "if it is a rule, pass ",
                        flag("allowed"),
                        ", ",
                        flag("excluded"),
                        " or ",
                        flag("required"),
                        ", and if it marks today's sites, ",
                        flag("current")
                    ],
                    false => {
                        let yes = sample.cells(column).find(|text| answer(text) == Some(true)).unwrap_or("yes");
                        let only = Hint::only(name, &column_flag(&self.header, column), yes);
                        message!["every customer is served, so if it is meant to pick some, pass ", only]
                    }
                };
                notes.warn_at(&file, message!["the yes-or-no column {text} is ignored; ", remedy, ignore()]);
            }
        }
        match self.number_columns()[0].map(|column| self.header.text(column)) {
            Some(text) if is_scaled(text) => {
                notes.caution(file.says(format!("the values of {} are taken as they stand, not scaled", quoted(text))));
            }
            None if self.role == Role::Customers || self.request.fixed_cost.is_none() => {
                self.note_missing_amounts(&sample, notes);
            }
            _ => {}
        }
    }

    /// Says that every demand is 1 or every fixed cost 0, as a warning if a column that is not read could hold them.
    fn note_missing_amounts(&self, sample: &Sample<'_>, notes: &mut Notes<'_>) {
        let field = amount_field(self.role);
        let reading = self.table.location().says(match field {
            Field::Demand => "there is no demand column, so every customer has a demand of 1",
            _ => "no column is read as the fixed cost, so opening a site costs 0",
        });
        let is_spare = |&(column, _): &(usize, &str)| {
            !self.columns.uses(column)
                && !self.table.filter.selects_by(column)
                && could_be_amount(sample, column, field)
        };
        let spare: Vec<_> = self.header.filled().filter(is_spare).collect();
        let Some(&(first, _)) = spare.first().filter(|_| self.request.column(self.role, field).is_none()) else {
            return notes.tell(reading);
        };
        let [named, declined] =
            [&*column_flag(&self.header, first), ""].map(|header| Hint::column(self.name(), field.name(), header));
        let (amounts, spare) =
            (if field == Field::Demand { "demands" } else { "costs" }, listed(spare.iter().map(|it| it.1)));
        let advice = message![
            "; if the {amounts} are in {spare}, name the column, as in ",
            named,
            ", and if not, pass ",
            declined
        ];
        notes.warn(message![reading, advice]);
    }
}

/// Whether a column holds numbers that are no coordinates, codes or amounts of another kind.
fn could_be_amount(sample: &Sample<'_>, column: usize, field: Field) -> bool {
    const CODE_WORDS: &str = "id ids index unnamed year zip zipcode zcta postcode postal postleitzahl plz cp cep pin pincode \
        fips geoid code phone tel telephone fax x y easting northing coord coords coordinate coordinates";
    let text = sample.header.text(column);
    let name = Header::new(text);
    let is_place_field = [Field::Id, Field::Latitude, Field::Longitude, Field::X, Field::Y]
        .into_iter()
        .any(|field| name.rank(Role::Customers, field).is_some());
    let is_other_amount = field == Field::FixedCost
        && (name.rank(Role::Customers, Field::Demand).is_some()
            || name.suggests(Field::Demand)
            || name.mentions_capacity());
    let is_code =
        name.has_part(CODE_WORDS) || name.numbers_something() || Label::of(text) == Label::Aside && !name.is_total();
    let has_leading_zeros = sample.cells(column).any(|text| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]));
    sample.holds_numbers(column)
        && (name.suggests(field) || !(is_place_field || is_other_amount || is_code))
        && !(has_leading_zeros || could_be_degrees(sample, column))
}

/// Whether a column has many decimals in a narrow range far from 0, or negative values, as coordinates do.
fn could_be_degrees(sample: &Sample<'_>, column: usize) -> bool {
    let values = || sample.cells(column).filter_map(|text| text.replace(',', ".").parse::<f64>().ok());
    let (least, most) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
    let is_fine = |text: &str| text.rsplit_once(['.', ',']).is_some_and(|(_, decimals)| decimals.len() >= 4);
    most < 0.0 && least >= -180.0
        || sample.cells(column).any(is_fine) && most <= 180.0 && (least < 0.0 || least > most / 2.0)
}
