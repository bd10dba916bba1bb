//! A second table of sites: those that exist today.

use foldhash::HashMap;

use crate::columns::find_named;
use crate::error::{ErrorKind, Result};
use crate::file::Table;
use crate::message::message;
use crate::note::Notes;
use crate::places::{PlaceList, PlaceTable, Terms};
use crate::wording::{counted, listed, quoted};
use crate::{ColumnChoice, Hint, Place, Request, Role, Setting};

/// What stands before the id of an existing site that a candidate elsewhere has too.
const PREFIX: &str = "existing ";

impl Request {
    /// The request in which the existing sites are the table of sites, with the ways to read that file. It keeps the
    /// sites' choice of a header that this table has too.
    pub(crate) fn for_existing(&self) -> Result<Option<(Self, Vec<Table>)>> {
        fn own<T: Clone>(settings: &[T], role_of: fn(&mut T) -> Option<&mut Role>) -> Vec<T> {
            let as_sites = |mut setting: T| {
                match role_of(&mut setting) {
                    Some(Role::Sites) => return None,
                    Some(role @ Role::Existing) => *role = Role::Sites,
                    _ => {}
                }
                Some(setting)
            };
            settings.iter().cloned().filter_map(as_sites).collect()
        }
        fn table_of<T>(setting: &mut Setting<T>) -> Option<&mut Role> {
            setting.table.as_mut()
        }
        let Some(path) = self.path(Role::Existing) else { return Ok(None) };
        let mut request = Self {
            sites: path.to_owned(),
            reads_existing: true,
            fixed_cost: None,
            fixed_cost_is_optional: true,
            columns: own(&self.columns, |it| Some(&mut it.role)),
            ignored: own(&self.ignored, |it| Some(&mut it.role)),
            only: own(&self.only, |it| Some(&mut it.role)),
            blanks: own(&self.blanks, |it| Some(&mut it.role)),
            sheets: own(&self.sheets, table_of),
            decimals: own(&self.decimals, table_of),
            encodings: own(&self.encodings, table_of),
            ..self.clone()
        };
        let tables = Table::candidates(path, Role::Sites, &request)?;
        let is_shared = |choice: &&ColumnChoice| {
            let mut rows = tables.iter().flat_map(|table| &table.preview);
            let is_header = !choice.header.is_empty() && !choice.header.starts_with('#');
            choice.role == Role::Sites && is_header && rows.any(|row| find_named(row, &choice.header).is_some())
        };
        // Of two choices for one field, the later counts.
        request.columns.splice(..0, self.columns.iter().filter(is_shared).cloned());
        Ok(Some((request, tables)))
    }
}

/// The sites of one table or of both.
pub(crate) struct Sites {
    pub list: PlaceList,
    pub terms: Vec<Terms>,
}

impl Sites {
    /// Adds the existing sites, and returns their indices. One with the id and the position of a candidate takes that
    /// one's place.
    pub(crate) fn add_existing(
        &mut self,
        existing: Self,
        table: &PlaceTable<'_>,
        request: &Request,
        notes: &mut Notes<'_>,
    ) -> Result<Vec<usize>> {
        let mut index_of: HashMap<String, usize> = self.list.places.iter().map(|it| it.id.clone()).zip(0..).collect();
        let is_elsewhere = |place: &Place| {
            let other = index_of.get(&place.id).map(|&site| self.list.places[site].position);
            other.is_some_and(|other| match other.zip(place.position) {
                Some((one, other)) => !is_same_position(one, other),
                None => table.is_numbered(),
            })
        };
        let clash = existing.list.places.iter().find(|place| is_elsewhere(place)).map(|place| quoted(&place.id));
        if let Some(id) = &clash {
            let cause = format!("{id} is also the id of another site among the candidates");
            let flag = Hint::column("existing", "id", "HEADER");
            if request.goes_by_ids() {
                let message = message![cause, ", so the table of pairs could mean either; name other ids with ", flag];
                return Err(table.location().error(ErrorKind::Ambiguous, message));
            }
            notes.tell(table.location().says(format!("{cause}, so these ids get {} before them", quoted(PREFIX))));
        }

        let (mut indices, mut replaced) = (Vec::new(), Vec::new());
        let Self { list: PlaceList { places, amounts, rules, left_out, .. }, terms } = existing;
        for (((mut place, fixed_cost), rule), terms) in places.into_iter().zip(amounts).zip(rules).zip(terms) {
            let terms = Terms { is_current: Some(true), ..terms };
            let is_candidate = |id: &String| {
                let position = index_of.get(id).and_then(|&site| self.list.places[site].position);
                position.zip(place.position).is_some_and(|(one, other)| is_same_position(one, other))
            };
            if clash.is_some() && !is_candidate(&place.id) {
                place.id.insert_str(0, PREFIX);
                while index_of.contains_key(&place.id) {
                    place.id.insert_str(0, PREFIX);
                }
            }
            let site = *index_of.entry(place.id.clone()).or_insert(self.list.places.len());
            indices.push(site);
            if site == self.list.places.len() {
                self.list.places.push(place);
                self.list.amounts.push(fixed_cost);
                self.list.rules.push(rule);
                self.terms.push(terms);
                continue;
            }
            let candidate = &mut self.list.places[site];
            candidate.name = place.name.or(candidate.name.take());
            candidate.position = candidate.position.or(place.position);
            self.list.amounts[site] = fixed_cost;
            if rule != uflp_core::SiteRule::Free {
                self.list.rules[site] = rule;
            }
            self.terms[site] = terms.or(std::mem::take(&mut self.terms[site]));
            replaced.push(place.id);
        }
        self.list.left_out.extend(left_out.into_iter().filter(|id| !index_of.contains_key(id)));
        self.list.left_out.retain(|id| !index_of.contains_key(id));
        if !replaced.is_empty() {
            let (count, ids) = (counted(replaced.len(), "candidate"), listed(replaced.iter().map(String::as_str)));
            notes.tell(table.location().says(format!("these rows replace {count} with the same id: {ids}")));
        }
        uflp_core::Model::check_size(self.list.places.len(), 1)
            .map_err(|error| table.location().error(ErrorKind::TooLarge, format!("too large: {error}")))?;
        indices.sort_unstable();
        Ok(indices)
    }
}

/// Up to the rounding of a file's digits, or of a reprojection.
fn is_same_position(one: [f64; 2], other: [f64; 2]) -> bool {
    (0..2).all(|axis| (one[axis] - other[axis]).abs() <= 1e-6 * one[axis].abs().max(1.0))
}
