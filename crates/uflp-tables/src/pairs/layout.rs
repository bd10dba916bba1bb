//! The columns to read in a pair table, once its shape and the ids of all places are known.

use super::clues::{Clues, may_hold_values};
use super::ends::{Ends, Heading};
use super::ids::{Ids, Known};
use super::outline::Outline;
use super::shape::{Shape, Shaped};
use crate::columns::column_name;
use crate::error::Result;
use crate::file::Row;
use crate::headers::{Field, Header};
use crate::{Origin, Role};

pub(super) enum Layout {
    /// Without a column of values, each row is a pair that is covered.
    Long {
        ends: Ends,
        value: Option<usize>,
    },
    Wide {
        label: usize,
        columns: Vec<WideColumn>,
    },
}

pub(super) struct WideColumn {
    pub index: usize,
    pub id: Option<Known>,
}

impl Layout {
    /// With an `outline`, the columns of a wide table are those in which that found places.
    pub(super) fn new(shaped: &Shaped, outline: Option<&Outline>, ids: &Ids<'_>, clues: Clues<'_>) -> Result<Self> {
        let (header, below) = (shaped.header(), &shaped.table.preview[1..]);
        Ok(match shaped.shape {
            Shape::Long(ends) => {
                Self::Long { ends, value: Heading::new(header, below, clues).value_column(shaped, ends)? }
            }
            Shape::Wide { label } => {
                let columns =
                    outline.map_or_else(|| place_columns(shaped, label, clues), |it| it.place_columns.clone());
                let column = |index| WideColumn { index, id: ids.get(header.text(index)) };
                Self::Wide { label, columns: columns.into_iter().map(column).collect() }
            }
        })
    }

    /// Each field, with where it is read from.
    pub(super) fn fields(&self, header: &Row, origin: Origin) -> Vec<(&'static str, String)> {
        let [first, second] = if origin == Origin::Sites { ["site", "customer"] } else { ["customer", "site"] };
        let name = |column| column_name(header, column);
        match *self {
            Self::Wide { .. } => vec![(first, "the rows".to_owned()), (second, "the columns".to_owned())],
            Self::Long { ends, value } => {
                let ids = [first, second].into_iter().zip(ends.columns().map(name));
                ids.chain(value.map(|value| ("value", name(value)))).collect()
            }
        }
    }

    pub(super) fn describe(&self, header: &Row, origin: Origin) -> String {
        let mut fields: Vec<(String, String)> =
            self.fields(header, origin).into_iter().map(|(field, column)| (field.to_owned(), column)).collect();
        match self {
            Self::Wide { .. } => return format!("{}s in rows and {}s in columns", fields[0].0, fields[1].0),
            Self::Long { ends: Ends::Joined(_), .. } => {
                let (first, _) = fields.remove(0);
                fields[0].0.insert_str(0, &format!("{first} - "));
            }
            Self::Long { .. } => {}
        }
        fields.iter().map(|(field, column)| format!("{field} = {column}")).collect::<Vec<_>>().join(", ")
    }
}

/// The columns of a wide table that are headed by an id, and those that should be, so that an unknown id is refused.
fn place_columns(shaped: &Shaped, label: usize, clues: Clues<'_>) -> Vec<usize> {
    let (header, below) = (shaped.header(), &shaped.table.preview[1..]);
    let is_spare = |column, text: &str| {
        let name = Header::new(text);
        let is_field = |role| Field::of(role).iter().any(|&field| name.rank(role, field) == Some(0));
        name.is_total()
            || name.describes().is_some()
            || name.is("min max mean average fid notes note comment comments")
            || is_field(Role::Sites)
            || is_field(Role::Customers)
            || !may_hold_values(below, column, clues.value_test())
    };
    // Whatever stands between the table's edge and the rows' ids describes the rows.
    let is_label_last = header.filled().all(|(column, text)| column <= label || !(clues.is_id)(text))
        && header.filled().any(|(column, text)| column < label && (clues.is_id)(text));
    let is_outside = |column| if is_label_last { column > label } else { column < label };
    let is_place = |&(column, text): &(usize, &str)| {
        column != label && ((clues.is_id)(text) || !(is_outside(column) || is_spare(column, text)))
    };
    header.filled().filter(is_place).map(|(column, _)| column).collect()
}
