//! Tables of distances or costs. They are streamed into the matrix, and never held whole.

mod entries;
mod fill;
mod ids;
mod layout;
mod own;
mod triangle;

use self::ids::Ids;
use self::layout::{Candidate, Ends, Layout};
use crate::costs::Matrix;
use crate::error::{ErrorKind, Result};
use crate::file::{Row, Table, choose};
use crate::headers::{Derived, Field, Header, check_choices};
use crate::note::{Notes, counted, listed, quoted};
use crate::numbers::Evidence;
use crate::{DecimalMark, Places, Request, Role};

struct PairTable<'a> {
    request: &'a Request,
    places: &'a Places,
    ids: Ids<'a>,
    table: Table,
    header: Row,
    layout: Layout,
    nearby_mark: Option<DecimalMark>,
}

/// The decimal mark of the first rows under this separator, as a hint for the places, which are read first.
///
/// The layout is not known yet, so what may be an id such as `0410.1` is passed over.
pub(crate) fn previewed_mark(
    candidates: &[Table],
    separator: Option<u8>,
    is_id: impl Fn(&str) -> bool,
) -> Option<DecimalMark> {
    const COLUMNS: usize = 50;
    let table = candidates.iter().find(|table| separator.is_some() && table.separator() == separator)?;
    let mut evidence = vec![Evidence::default(); COLUMNS];
    for row in &table.preview {
        let values = (if row.len() > 2 { 2 } else { 1 })..row.len().min(COLUMNS);
        for column in values.filter(|&column| !is_id(row.text(column))) {
            evidence[column].observe(row.cell(column), row.number);
        }
    }
    Evidence::agreed(&evidence)
}

/// Reads the table into `matrix`, with infinity for pairs that cannot be served.
///
/// `nearby_mark` gives the decimal mark of the other tables that have a given separator.
pub(crate) fn read(
    candidates: Vec<Table>,
    request: &Request,
    places: &Places,
    nearby_mark: impl Fn(Option<u8>) -> Option<DecimalMark>,
    matrix: &mut Matrix,
    notes: &mut Notes<'_>,
) -> Result<()> {
    let ids = Ids::new(&places.sites, &places.customers);
    let score = |row: &Row, below: &[Row]| Candidate::new(row, below, &ids, request).score();
    let (table, index) = choose(candidates, Role::Pairs, request, notes, score)?;
    let header = table.preview[index].clone();
    check_choices(&table, &header, Role::Pairs, request)?;
    let layout = Candidate::new(&header, &table.preview[index + 1..], &ids, request)
        .layout(table.location().row(header.number))?;
    let pairs = PairTable { request, places, ids, nearby_mark: nearby_mark(table.separator()), table, header, layout };

    let filled = pairs.fill(matrix, notes);
    pairs.table.note_encoding(notes);
    let filled = filled?;
    let (file, columns) = (pairs.table.location(), pairs.layout.describe(&pairs.header, filled.origin));
    let given = matrix.values().iter().filter(|value| value.is_finite()).count();
    if given == 0 {
        return Err(
            file.error(ErrorKind::Value, format!("no pair of a site and a customer has a value, with {columns}"))
        );
    }
    notes.tell(format!("{file}: {}, with {columns}", counted(given, "pair")));
    pairs.note_doubtful_columns(notes);
    pairs.fill_own_pairs(matrix, &filled, notes);
    pairs.close_missing_pairs(matrix, filled.is_triangle, notes);
    Ok(())
}

impl PairTable<'_> {
    fn close_missing_pairs(&self, matrix: &mut Matrix, is_triangle: bool, notes: &mut Notes<'_>) {
        let (mut missing, mut first) = (0, None);
        let mut is_used = vec![false; self.ids.sites.len()];
        for (customer, row) in matrix.rows().enumerate() {
            for (site, value) in row.iter_mut().enumerate() {
                if value.is_finite() {
                    is_used[site] = true;
                } else {
                    *value = f64::INFINITY;
                    missing += 1;
                    first.get_or_insert((site, customer));
                }
            }
        }
        let Some((site, customer)) = first else { return };
        let (file, all) = (self.table.location(), matrix.values().len());
        let (site, customer) = (quoted(&self.ids.sites[site].id), quoted(&self.ids.customers[customer].id));
        let hint = if is_triangle && !self.request.symmetric { format!("; {}", triangle::HINT) } else { String::new() };
        notes.warn_at(
            &file,
            format_args!(
                "missing or blank, and so cannot be served: {missing} of {all} pairs, \
             such as site {site} with customer {customer}{hint}"
            ),
        );
        let unused =
            listed(self.ids.sites.iter().zip(is_used).filter(|(_, used)| !used).map(|(site, _)| site.id.as_str()));
        if !unused.is_empty() {
            notes.warn_at(&file, format_args!("these sites have no pair at all: {unused}"));
        }
    }

    /// Warns where the headers suggest that the columns are not what the flags take them for.
    fn note_doubtful_columns(&self, notes: &mut Notes<'_>) {
        let Layout::Long { ends, value } = self.layout else { return };
        let (file, text) = (self.table.location(), quoted(self.header.text(value)));
        let name = Header::new(self.header.text(value));
        let has_column = |spellings| self.header.filled().any(|(_, text)| Header::new(text).is(spellings));
        if self.request.column(Role::Pairs, Field::Value).is_none() {
            let is_cost = name.has("cost costs") && !has_column("networkcost");
            if let Some(derived) = name.derived() {
                let doubt = match (derived, self.request.has_total_costs()) {
                    (Derived::PerUnit, false) => None,
                    (Derived::PerUnit, true) => {
                        Some("is taken as a total cost; --distances would multiply it by demand")
                    }
                    _ => Some("is taken as the value of each pair, but seems to be a rate or a rank"),
                };
                doubt.into_iter().for_each(|doubt| notes.warn_at(&file, format_args!("{text} {doubt}")));
            } else if self.request.has_total_costs()
                && (name.has("distance km miles time") || has_column("networkcost"))
            {
                notes.warn_at(
                    &file,
                    format_args!("{text} is taken as a total cost; --distances would multiply it by demand"),
                );
            } else if !self.request.has_total_costs() && is_cost {
                notes.warn_at(
                    &file,
                    format_args!("{text} is multiplied by demand; if it holds total costs, use --costs"),
                );
            }
        }
        let is_numbered =
            matches!(ends, Ends::Travel([from, _]) if Header::new(self.header.text(from)).is("originid originoid"));
        if is_numbered && has_column("destinationrank") {
            notes.warn_at(&file, "ArcGIS numbers origins and destinations itself; check that its numbers are your ids");
        }
    }
}
