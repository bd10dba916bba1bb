//! Tables that list each pair once, in either direction, as the triangle in a road atlas does.

use std::ops::ControlFlow;

use super::PairTable;
use super::entries::Entry;
use super::values::Values;
use crate::Hint;
use crate::Message;
use crate::Origin;
use crate::error::Result;
use crate::message::message;
use crate::note::Notes;
use crate::numbers::{Numbers, is_missing};

pub(super) fn advice() -> Message {
    message!["the table lists each pair in one direction only; if it holds both ways, pass ", Hint::new("symmetric")]
}

impl Entry<'_> {
    /// The pair of the opposite direction, unless that is the same one.
    pub(super) fn mirrored(&self, origin: Origin) -> Option<(usize, usize)> {
        let opposite = if origin == Origin::Sites { Origin::Customers } else { Origin::Sites };
        self.pair(opposite).filter(|_| !self.is_own())
    }
}

impl PairTable<'_> {
    /// Whether some pairs have a value only in the opposite direction, and none has one in both.
    pub(super) fn is_triangle(&self, origin: Origin, matrix: &Values) -> Result<bool> {
        if matrix.finite_count() == matrix.pair_count() {
            return Ok(false);
        }
        let mut is_triangle = false;
        self.scan(|entry| {
            let Some((site, customer)) = entry.mirrored(origin).filter(|_| !is_missing(entry.cell.text)) else {
                return Ok(ControlFlow::Continue(()));
            };
            is_triangle = !matrix.get(site, customer).is_finite();
            Ok(if is_triangle { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        Ok(is_triangle)
    }

    /// Gives each pair that is not stated the value of the opposite direction.
    pub(super) fn mirror(
        &self,
        origin: Origin,
        matrix: &mut Values,
        numbers: &mut Numbers,
        notes: &mut Notes<'_>,
    ) -> Result<()> {
        self.scan(|entry| {
            if let Some((site, customer)) = entry.mirrored(origin)
                && matrix.get(site, customer).is_nan()
            {
                matrix.set(site, customer, self.value(entry, numbers, notes)?)?;
            }
            Ok(ControlFlow::Continue(()))
        })
    }
}
