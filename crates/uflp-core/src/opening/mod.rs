//! Which sets of sites are allowed: each site's status, limits on the number open, and linear rows.
//!
//! Nothing else decides this. A new rule on sites is declared as [`SiteRow`]s, which the solver's search, bound and
//! branching take as they come.

mod repair;
mod row;
mod tally;

use std::sync::Arc;

use row::Rows;
pub use row::SiteRow;
pub use tally::Tally;

use crate::{Infeasibility, InstanceError, Solution, Violation};

/// Whether a plan may choose to open a site.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum SiteRule {
    /// Open or closed.
    #[default]
    Free,
    /// Always open.
    Required,
    /// Never open.
    Excluded,
}

/// Limits on a number of sites, both included.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct CountRange {
    pub fewest: usize,
    pub most: usize,
}

impl CountRange {
    pub fn exactly(count: usize) -> Self {
        Self { fewest: count, most: count }
    }

    pub fn up_to(most: usize) -> Self {
        Self { fewest: 0, most }
    }

    #[inline]
    pub fn contains(self, count: usize) -> bool {
        (self.fewest..=self.most).contains(&count)
    }

    /// The number within the range that is nearest to `count`.
    #[inline]
    pub fn nearest(self, count: usize) -> usize {
        count.clamp(self.fewest, self.most)
    }

    /// How many more sites may open beside `open` ones.
    #[inline]
    pub fn beyond(self, open: usize) -> Self {
        Self { fewest: self.fewest.saturating_sub(open), most: self.most.saturating_sub(open) }
    }
}

/// The rules on which sites open. Clones share their numbers.
///
/// It is the solver's interface, and may change in any release. Set the rules through a [`Model`](crate::Model).
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
pub struct OpeningRules {
    statuses: Arc<[SiteRule]>,
    /// How many of the statuses are `Required`, and how many are not `Excluded`.
    required: usize,
    allowed: usize,
    pub(crate) counts: CountRange,
    rows: Arc<Rows>,
}

impl OpeningRules {
    /// Allows every set of so many sites, the empty one included.
    pub fn unrestricted(sites: usize) -> Self {
        Self::of(vec![SiteRule::Free; sites], CountRange::up_to(sites), Arc::default())
    }

    fn of(statuses: Vec<SiteRule>, counts: CountRange, rows: Arc<Rows>) -> Self {
        let count = |wanted| statuses.iter().filter(|&&status| status == wanted).count();
        let (required, allowed) = (count(SiteRule::Required), statuses.len() - count(SiteRule::Excluded));
        Self { statuses: statuses.into(), required, allowed, counts, rows }
    }

    pub(crate) fn set_statuses(&mut self, statuses: Vec<SiteRule>) -> Result<(), InstanceError> {
        if statuses.len() != self.statuses.len() {
            return Err(InstanceError::RuleCount { found: statuses.len(), sites: self.statuses.len() });
        }
        *self = Self::of(statuses, self.counts, self.rows.clone());
        Ok(())
    }

    /// The caller has checked that the rows' sites exist.
    pub(crate) fn add_rows(&mut self, added: Vec<SiteRow>) {
        self.rows = Arc::new(Rows::new([self.rows(), &added].concat(), self.statuses.len()));
    }

    /// The rules for only the `kept` sites, which are in rising order and are numbered afresh. Of the others, those in
    /// `open_elsewhere` are open and the rest are closed.
    pub(crate) fn restricted(&self, kept: &[usize], open_elsewhere: &[usize]) -> Self {
        let Self { statuses, required: _, allowed: _, counts, rows } = self;
        let mut counts = counts.beyond(open_elsewhere.len());
        counts.most = counts.most.min(kept.len());
        let rows = rows.all().iter().map(|row| row.restricted(kept, open_elsewhere)).collect();
        Self::of(kept.iter().map(|&site| statuses[site]).collect(), counts, Arc::new(Rows::new(rows, kept.len())))
    }

    /// The same rules, less one row.
    pub(crate) fn without_row(&self, index: usize) -> Self {
        let rows = [&self.rows()[..index], &self.rows()[index + 1..]].concat();
        Self { rows: Arc::new(Rows::new(rows, self.statuses.len())), ..self.clone() }
    }

    /// The same rules, with one more site that is always open and that no limit counts.
    pub(crate) fn with_required_site_added(&self) -> Self {
        let Self { statuses, required: _, allowed: _, counts, rows } = self;
        let counts = CountRange { fewest: counts.fewest + 1, most: counts.most + 1 };
        let rows = Arc::new(Rows::new(rows.all().to_vec(), statuses.len() + 1));
        Self::of([&statuses[..], &[SiteRule::Required]].concat(), counts, rows)
    }

    /// The same rules, with more sites that are free and that no limit counts.
    pub(crate) fn with_free_sites_added(&self, added: usize) -> Self {
        let Self { statuses, required: _, allowed: _, counts, rows } = self;
        let (mut rows, sites) = (rows.all().to_vec(), statuses.len() + added);
        let count =
            SiteRow::new((0..statuses.len()).map(|site| (site, 1.0)), counts.fewest as f64..=counts.most as f64);
        rows.push(count.expect("the caller has checked the counts"));
        let statuses = [&statuses[..], &vec![SiteRule::Free; added]].concat();
        Self::of(statuses, CountRange::up_to(sites), Arc::new(Rows::new(rows, sites)))
    }

    /// The rules for the first `kept` sites, and for so many more that are free and in no row. The count is as it was.
    pub(crate) fn with_last_sites_replaced(&self, kept: usize, added: usize) -> Self {
        let Self { statuses, required: _, allowed: _, counts, rows } = self;
        let first: Vec<usize> = (0..kept).collect();
        let rows = rows.all().iter().map(|row| row.restricted(&first, &[])).collect();
        let statuses = [&statuses[..kept], &vec![SiteRule::Free; added]].concat();
        let counts = CountRange { most: counts.most.min(kept + added), ..*counts };
        Self::of(statuses, counts, Arc::new(Rows::new(rows, kept + added)))
    }

    #[inline]
    pub fn statuses(&self) -> &[SiteRule] {
        &self.statuses
    }

    #[inline]
    pub fn is_free(&self, site: usize) -> bool {
        self.statuses[site] == SiteRule::Free
    }

    /// The sites that have a status, in rising order.
    pub fn sites_with(&self, status: SiteRule) -> impl Iterator<Item = usize> + '_ {
        (0..self.statuses.len()).filter(move |&site| self.statuses[site] == status)
    }

    #[inline]
    pub fn counts(&self) -> CountRange {
        self.counts
    }

    #[inline]
    pub fn rows(&self) -> &[SiteRow] {
        self.rows.all()
    }

    /// Whether only the number of open free sites matters, and not which they are. Any of them may then replace
    /// another, or fill a set up to the least number open.
    #[inline]
    pub fn are_sites_interchangeable(&self) -> bool {
        self.rows().is_empty()
    }

    /// Whether every allowed set stays allowed when any free site is added.
    pub fn may_always_open(&self) -> bool {
        self.are_sites_interchangeable() && self.counts.most >= self.allowed
    }

    /// No allowed set has more sites than this. It is the limit on the count, or less where rows plainly imply that.
    pub fn most_open(&self) -> usize {
        let is_free: Vec<bool> = self.statuses.iter().map(|&status| status == SiteRule::Free).collect();
        let limiting = self.rows().iter().filter(|row| row.terms().iter().all(|&(_, coefficient)| coefficient > 0));
        let mut rows: Vec<(usize, &SiteRow)> = limiting.map(|row| (row.fewest_closed(&is_free), row)).collect();
        rows.sort_by_key(|&(closed, _)| std::cmp::Reverse(closed));
        // Each site counts in only one row, so that the numbers add up.
        let (mut is_uncounted, mut closed) = (is_free, 0);
        for (_, row) in rows {
            closed += row.fewest_closed(&is_uncounted);
            row.terms().iter().for_each(|&(site, _)| is_uncounted[site] = false);
        }
        self.counts.most.min(self.allowed - closed)
    }

    /// Every site that is not excluded.
    pub fn allowed_sites(&self) -> Solution {
        let sites = self.statuses.len();
        Solution::from_open(sites, (0..sites).filter(|&site| self.statuses[site] != SiteRule::Excluded))
    }

    /// Whether the statuses and the limits leave any number of sites to open.
    pub(crate) fn check_counts(&self) -> Result<(), Infeasibility> {
        let (CountRange { fewest: min_open, most: max_open }, required) = (self.counts, self.required);
        if self.allowed < min_open {
            Err(Infeasibility::TooFewAllowed { allowed: self.allowed, min_open })
        } else if min_open > max_open {
            Err(Infeasibility::CrossedLimits { min_open, max_open })
        } else if required > max_open {
            Err(Infeasibility::TooManyRequired { required, max_open })
        } else {
            Ok(())
        }
    }

    /// Whether these sites, each listed once, may be the open ones.
    #[inline]
    pub fn allows(&self, open: impl IntoIterator<Item = usize>) -> bool {
        self.tally(open).is_allowed()
    }

    /// As [`allows`](Self::allows), with the first rule that is broken.
    pub fn check(&self, solution: &Solution) -> Result<(), Violation> {
        if solution.sites() != self.statuses.len() {
            return Err(Violation::SiteCount { found: solution.sites(), sites: self.statuses.len() });
        }
        let tally = self.tally(solution.open_sites());
        let status_broken_by = |site: usize| self.status_against(site, solution.is_open(site));
        let violation = if tally.keeps_statuses() { None } else { (0..solution.sites()).find_map(status_broken_by) };
        violation.or_else(|| tally.broken_limit()).map_or(Ok(()), Err)
    }

    /// The violation, if a site's status is against its being open or closed.
    #[inline]
    fn status_against(&self, site: usize, is_open: bool) -> Option<Violation> {
        match self.statuses[site] {
            SiteRule::Required if !is_open => Some(Violation::RequiredClosed { site }),
            SiteRule::Excluded if is_open => Some(Violation::ExcludedOpen { site }),
            _ => None,
        }
    }
}
