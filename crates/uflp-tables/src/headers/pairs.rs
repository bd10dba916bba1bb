//! The headers of a pair table.

use super::{Field, Header};
use crate::Role;

/// As QGIS, QNEAT3, ArcGIS and r5 name the two ends of a pair, alone or joined with "id" or "name".
pub(crate) const FROM_WORDS: &str = "origin orig from input in source src start o von";
pub(crate) const TO_WORDS: &str = "destination dest to target near dst end d nach";
pub(crate) const LENGTHS: &str =
    "distance distances dist length km kilo kilometers kilometres miles mi meters metres entfernung distanz";
pub(crate) const TIMES: &str =
    "time traveltime drivetime walktime trucktraveltime duration minutes min seconds hours fahrzeit";
pub(crate) const COVERS: &str = "cover covers covered coverage reach reachable within";

/// Whether a header speaks of a length, a time or a cost, or is one of ArcGIS's totals.
pub(crate) fn names_measure(header: &str) -> bool {
    let name = Header::new(header);
    [LENGTHS, TIMES, "cost costs total"].into_iter().any(|words| name.has_part(words))
}

/// Whether a header speaks of ids, or of the two sides of a matrix.
pub(crate) fn names_labels(header: &str) -> bool {
    let name = Header::new(header);
    [Role::Sites, Role::Customers].into_iter().any(|role| name.rank(role, Field::Id).is_some())
        || name.has_part("from origin origins unnamed index name")
        || header.contains(['\\', '/'])
}
