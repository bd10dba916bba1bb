//! Rows that are sizes of one site, and that a table of pairs names as one.

use foldhash::HashMap;

use crate::Place;
use crate::error::Result;
use crate::pairs::Values;

/// The sites as a table of pairs knows them.
pub(crate) struct SizeGroups {
    pub places: Vec<Place>,
    /// The rows of each.
    members: Vec<Vec<usize>>,
}

impl SizeGroups {
    /// From each row and the site that it is a size of. A row without one stands for itself.
    pub(crate) fn new<'a>(rows: impl Iterator<Item = (&'a Place, Option<&'a str>)>) -> Self {
        let (mut groups, mut index_of) = (Self { places: Vec::new(), members: Vec::new() }, HashMap::default());
        for (row, (place, label)) in rows.enumerate() {
            let id = label.unwrap_or(&place.id);
            let group = *index_of.entry(id).or_insert_with(|| {
                groups.places.push(Place { id: id.to_owned(), name: None, position: place.position });
                groups.members.push(Vec::new());
                groups.places.len() - 1
            });
            groups.members[group].push(row);
        }
        groups
    }

    /// Gives every row the values of its site.
    pub(crate) fn spread(&self, values: &Values, customers: usize) -> Result<Values> {
        let (mut spread, mut outcome) = (Values::new(self.members.iter().map(Vec::len).sum(), customers), Ok(()));
        spread.clear();
        values.for_each(|group, customer, value| {
            if outcome.is_ok() && !value.is_nan() {
                outcome = self.members[group].iter().try_for_each(|&row| spread.set(row, customer, value));
            }
        });
        outcome.map(|()| spread)
    }
}
