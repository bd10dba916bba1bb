//! Testing a move against the rules without going over the whole set of sites.

use std::borrow::Cow;

use super::{OpeningRules, SiteRule};
use crate::{Move, Violation};

/// The sums that the rules limit, for one set of open sites. It does not hold the set itself, so the caller sees to it
/// that a move opens only a closed site and closes only an open one.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Tally<'a> {
    rules: Cow<'a, OpeningRules>,
    open: usize,
    /// How many sites stand against their status.
    misplaced: usize,
    /// One for each row.
    sums: Vec<i64>,
    broken_rows: usize,
}

impl OpeningRules {
    /// The tally of these open sites, each listed once.
    #[inline]
    pub fn tally(&self, open: impl IntoIterator<Item = usize>) -> Tally<'_> {
        let (mut count, mut misplaced, mut sums) = (0, self.required, vec![0; self.rows().len()]);
        for site in open {
            count += 1;
            match self.statuses[site] {
                SiteRule::Free => {}
                SiteRule::Required => misplaced -= 1,
                SiteRule::Excluded => misplaced += 1,
            }
            self.rows.column(site).iter().for_each(|&(row, coefficient)| sums[row] += coefficient);
        }
        let broken_rows = self.rows().iter().zip(&sums).filter(|&(row, &sum)| row.excess(sum) > 0).count();
        Tally { rules: Cow::Borrowed(self), open: count, misplaced, sums, broken_rows }
    }
}

impl Tally<'_> {
    pub(crate) fn into_owned(self) -> Tally<'static> {
        let Self { rules, open, misplaced, sums, broken_rows } = self;
        Tally { rules: Cow::Owned(rules.into_owned()), open, misplaced, sums, broken_rows }
    }

    #[inline]
    pub fn open_count(&self) -> usize {
        self.open
    }

    /// Whether the limit on the count lets one more site open.
    #[inline]
    pub fn has_room(&self) -> bool {
        self.open < self.rules.counts.most
    }

    /// Whether the set keeps every rule.
    #[inline]
    pub fn is_allowed(&self) -> bool {
        self.keeps_statuses() && self.rules.counts.contains(self.open) && self.broken_rows == 0
    }

    /// Whether the set would keep every rule after a move.
    pub(crate) fn is_allowed_after(&self, change: Move) -> bool {
        self.misplaced_after(change) == 0
            && self.rules.counts.contains(self.count_after(change))
            && self.broken_rows_after(change) == 0
    }

    /// Whether a move has no [`obstacle`](Self::obstacle). From an allowed set, these are the moves that lead to one.
    #[inline]
    pub fn permits(&self, change: Move) -> bool {
        self.obstacle(change).is_none()
    }

    /// The first rule that a move would break, or break further.
    #[inline]
    pub fn obstacle(&self, change: Move) -> Option<Violation> {
        let (rules, (opened, closed)) = (&*self.rules, change.sites());
        let (open, min_open, max_open) = (self.count_after(change), rules.counts.fewest, rules.counts.most);
        let status = opened.and_then(|site| rules.status_against(site, true));
        if let Some(violation) = status.or_else(|| rules.status_against(closed?, false)) {
            Some(violation)
        } else if open < self.open && open < min_open {
            Some(Violation::TooFewOpen { open, min_open })
        } else if open > self.open && open > max_open {
            Some(Violation::TooManyOpen { open, max_open })
        } else if self.sums.is_empty() {
            None
        } else {
            self.row_against(change).map(|row| Violation::Row { row })
        }
    }

    fn row_against(&self, change: Move) -> Option<usize> {
        let is_worse = |&(row, shift): &(usize, i64)| self.excess(row, shift) > self.excess(row, 0);
        shifts(&self.rules, change).find(is_worse).map(|(row, _)| row)
    }

    /// Makes a move, whether or not the rules permit it.
    #[inline]
    pub fn apply(&mut self, change: Move) {
        (self.misplaced, self.open) = (self.misplaced_after(change), self.count_after(change));
        if !self.sums.is_empty() {
            self.broken_rows = self.broken_rows_after(change);
            shifts(&self.rules, change).for_each(|(row, shift)| self.sums[row] += shift);
        }
    }

    #[inline]
    pub(super) fn keeps_statuses(&self) -> bool {
        self.misplaced == 0
    }

    /// The limit on the count or the first row that the set breaks.
    pub(super) fn broken_limit(&self) -> Option<Violation> {
        let (open, min_open, max_open) = (self.open, self.rules.counts.fewest, self.rules.counts.most);
        if open < min_open {
            Some(Violation::TooFewOpen { open, min_open })
        } else if open > max_open {
            Some(Violation::TooManyOpen { open, max_open })
        } else {
            (0..self.sums.len()).find(|&row| self.excess(row, 0) > 0).map(|row| Violation::Row { row })
        }
    }

    /// How far a row's sum would lie outside its limits after a shift.
    #[inline]
    pub(super) fn excess(&self, row: usize, shift: i64) -> i64 {
        self.rules.rows()[row].excess(self.sums[row] + shift)
    }

    #[inline]
    fn count_after(&self, change: Move) -> usize {
        let (opened, closed) = change.sites();
        self.open + usize::from(opened.is_some()) - usize::from(closed.is_some())
    }

    #[inline]
    fn misplaced_after(&self, change: Move) -> usize {
        let (opened, closed) = change.sites();
        let is =
            |site: Option<usize>, status| usize::from(site.is_some_and(|site| self.rules.statuses[site] == status));
        self.misplaced + is(opened, SiteRule::Excluded) + is(closed, SiteRule::Required)
            - is(opened, SiteRule::Required)
            - is(closed, SiteRule::Excluded)
    }

    fn broken_rows_after(&self, change: Move) -> usize {
        let is_broken = |row: usize, shift: i64| usize::from(self.excess(row, shift) > 0);
        let shifts = shifts(&self.rules, change);
        shifts.fold(self.broken_rows, |broken, (row, shift)| broken + is_broken(row, shift) - is_broken(row, 0))
    }
}

/// Each row that a move touches, once, with the change in its sum.
fn shifts(rules: &OpeningRules, change: Move) -> impl Iterator<Item = (usize, i64)> {
    let (opened, closed) = change.sites();
    let [mut added, mut removed] = [opened, closed].map(|site| site.map_or(&[][..], |site| rules.rows.column(site)));
    std::iter::from_fn(move || {
        let row = added.first().into_iter().chain(removed.first()).map(|&(row, _)| row).min()?;
        let take = |column: &mut &[(usize, i64)]| match **column {
            [(first, coefficient), ..] if first == row => {
                *column = &column[1..];
                coefficient
            }
            _ => 0,
        };
        Some((row, take(&mut added) - take(&mut removed)))
    })
}
