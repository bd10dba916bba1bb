//! Columns that are not read, or not as their header may promise.

use super::PlaceTable;
use super::columns::amount_field;
use crate::Hint;
use crate::Role;
use crate::columns::column_flag;
use crate::headers::{Field, Header, Label, is_year};
use crate::message::message;
use crate::note::Notes;
use crate::numbers::answer;
use crate::sample::Sample;
use crate::wording::{listed, quoted};

const RULE_WORDS: &str = "available include included exclude excluded allowed eligible active inactive use open close \
    closed keep must required selected consider candidate ignore skip status";

/// Whether a header says that its values are in thousands or millions.
pub(super) fn is_scaled(header: &str) -> bool {
    let lower = header.to_lowercase();
    let is_thousand = |number: &str| matches!(number.trim_matches([',', '.']), "000" | "1000" | "1,000" | "1.000");
    // A cost per 1000 m² and the people within 1000 m are in no thousands.
    let counts_thousands = lower.split(|sign: char| !sign.is_numeric() && !matches!(sign, ',' | '.')).any(is_thousand)
        && !Header::new(&lower.replace(['(', '[', ')', ']'], " ")).has_part("per within m km ft sq sqft sqm");
    let mut words = lower.split(|sign: char| !sign.is_alphabetic() && !matches!(sign, '€' | '$'));
    counts_thousands
        || words.any(|word| {
            matches!(word, "k€" | "k$" | "keur" | "keuro" | "keuros" | "kusd")
                || word.contains("thousand")
                || word.contains("million")
        })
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
            Field::Demand if self.request.column(self.role, field).is_some() => {
                "no column is read as the demand, so every customer has a demand of 1"
            }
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
        fips geoid code phone tel telephone fax x y easting northing coord coords coordinate coordinates \
        objectid oid fid gid uid osmid cod codigo kod ags insee ibge ubigeo statefp countyfp tractce yr jahr annee ano anno \
        rank cluster class type category altitude elevation shape";
    /// These head a code only where they stand alone.
    const LONE_CODE_WORDS: &str =
        "no nr num sno srno slno serial row month quarter week day date period region state ward group level";
    let text = sample.header.text(column);
    let name = Header::new(text);
    let is_place_field = [Field::Id, Field::Latitude, Field::Longitude, Field::X, Field::Y]
        .into_iter()
        .any(|field| name.rank(Role::Customers, field).is_some());
    let is_other_amount = field == Field::FixedCost
        && (name.rank(Role::Customers, Field::Demand).is_some()
            || name.suggests(Field::Demand)
            || name.mentions_capacity());
    let is_code = name.has_part(CODE_WORDS)
        || LONE_CODE_WORDS.split(' ').any(|word| name.parts().concat() == word)
        || holds_codes(sample, column)
        || name.numbers_something()
        || Label::of(text) == Label::Aside && !name.is_total();
    let has_leading_zeros = sample.cells(column).any(|text| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]));
    sample.holds_numbers(column)
        && (name.suggests(field) || !(is_place_field || is_other_amount || is_code))
        && !(has_leading_zeros || could_be_degrees(sample, column))
}

/// Whether a column's whole numbers are years, count up by one, or are long and start alike, as codes do.
fn holds_codes(sample: &Sample<'_>, column: usize) -> bool {
    /// Fewer values show such a pattern by chance.
    const TELLING_ROWS: usize = 4;
    let cells: Vec<&str> = sample.cells(column).map(|text| text.strip_suffix(".0").unwrap_or(text)).collect();
    let Ok(numbers) = cells.iter().map(|text| text.parse()).collect::<Result<Vec<u64>, _>>() else { return false };
    let is_like_first = |text: &&str| text.len() >= 5 && text.len() == cells[0].len() && text[..2] == cells[0][..2];
    let is_round = |number: &u64| number.is_multiple_of(50);
    numbers.len() >= TELLING_ROWS
        && (numbers.array_windows().all(|&[one, next]| next.checked_sub(one) == Some(1))
            || !numbers.iter().all(is_round)
                && (cells.iter().all(|text| is_year(text)) || cells.iter().all(is_like_first)))
}

/// Whether a column has many decimals in a narrow range far from 0, or negative values, as coordinates do.
fn could_be_degrees(sample: &Sample<'_>, column: usize) -> bool {
    let values = || sample.cells(column).filter_map(|text| text.replace(',', ".").parse::<f64>().ok());
    let (least, most) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
    let is_fine = |text: &str| text.rsplit_once(['.', ',']).is_some_and(|(_, decimals)| decimals.len() >= 4);
    most < 0.0 && least >= -180.0
        || sample.cells(column).any(is_fine) && most <= 180.0 && (least < 0.0 || least > most / 2.0)
}
