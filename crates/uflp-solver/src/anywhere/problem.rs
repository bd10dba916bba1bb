//! A problem whose new sites may stand anywhere, and the ordinary models that it gives for any list of spots.

use uflp_core::{CountRange, Metric, Model, SiteRow, SiteRule, Spot};

use super::space::Space;

/// A problem of least cost with no rule on service but one capacity for all, whose pairs are from positions.
///
/// It is no part of the released interface.
#[derive(Debug, Clone)]
pub struct Anywhere {
    /// Its first sites stand where they are. The others, of which there is at least one, are alike and stand for the new
    /// sites. Its count is not used, and its rows are only for the first sites.
    pub model: Model,
    /// How many sites stand where they are.
    pub existing: usize,
    /// How many sites may open in all.
    pub open: CountRange,
    /// How many of them may be new.
    pub most_new: usize,
}

const OF_POSITIONS: &str = "the pairs of new sites are from positions";

impl Anywhere {
    pub(super) fn space(&self) -> Space {
        Space::new(
            self.model.pairs().metric().filter(|&metric| metric != Metric::PlaneRoundedDown).expect(OF_POSITIONS),
        )
    }

    pub(super) fn customers(&self) -> &[Spot] {
        self.model.pairs().spots().expect(OF_POSITIONS)[1]
    }

    /// Where the model has its new sites.
    pub(super) fn stated_spots(&self) -> &[Spot] {
        &self.model.pairs().spots().expect(OF_POSITIONS)[0][self.existing..]
    }

    pub(super) fn fixed_cost(&self) -> f64 {
        self.model.fixed_costs()[self.existing]
    }

    pub(super) fn capacity(&self) -> f64 {
        self.model.capacity(self.existing)
    }

    fn existing_with(&self, status: SiteRule) -> impl Iterator<Item = usize> {
        self.model.opening_rules().sites_with(status).filter(|&site| site < self.existing)
    }

    /// What every plan pays, for the sites that must stay open and for the new ones that the count calls for.
    pub(super) fn shared_cost(&self) -> f64 {
        let allowed = self.existing - self.existing_with(SiteRule::Excluded).count();
        self.required_cost() + self.fixed_cost() * self.counts().fewest.saturating_sub(allowed) as f64
    }

    fn required_cost(&self) -> f64 {
        self.existing_with(SiteRule::Required).map(|site| self.model.fixed_costs()[site]).sum()
    }

    /// How many sites it takes to hold a demand, or 1 if that is more.
    pub(super) fn sites_for(&self, demand: f64) -> usize {
        ((demand / self.capacity() * (1.0 - 2.0 * Model::TOLERANCE)).ceil() as usize).max(1)
    }

    /// The limits on the count, with what the capacities need.
    pub(super) fn counts(&self) -> CountRange {
        CountRange { fewest: self.open.fewest.max(self.sites_for(self.model.total_demand())), most: self.open.most }
    }

    /// Some cheapest plan has no more new sites than this, if there is a plan of this cost. With enough of them to
    /// serve every customer on its own spot, a further one saves nothing.
    pub(super) fn most_worth_opening(&self, cost: f64) -> usize {
        let own_sites = |customer| (self.model.demand(customer) / self.capacity()).floor() as usize;
        let useful =
            (0..self.model.customers()).fold(0, |sum: usize, at| sum.saturating_add(own_sites(at)).saturating_add(1));
        let subsidies: f64 =
            self.existing_with(SiteRule::Free).map(|site| self.model.fixed_costs()[site].min(0.0)).sum();
        let spendable = cost - self.required_cost() - subsidies + 1e-9 * cost.abs();
        let affordable = if self.fixed_cost() > 0.0 { (spendable / self.fixed_cost()) as usize } else { usize::MAX };
        let allowed = self.open.most.saturating_sub(self.existing_with(SiteRule::Required).count());
        self.most_new.min(allowed).min(affordable).min(useful.max(self.open.fewest))
    }

    /// The ordinary model whose candidates for new sites are these spots.
    pub(super) fn at(&self, spots: &[Spot]) -> Model {
        let model = self.model.with_last_sites_at(self.existing, spots).expect(OF_POSITIONS);
        let with_most = |model: Model, most| model.with_open_limits(Some(self.open.fewest), Some(most));
        // A count is quicker to solve with than a row.
        if self.existing_with(SiteRule::Free).next().is_none() {
            let required = self.existing_with(SiteRule::Required).count();
            return with_most(model, self.open.most.min(self.most_new.saturating_add(required)));
        }
        let new_sites = (self.existing..model.sites()).map(|site| (site, 1.0));
        let row =
            (self.most_new < self.open.most).then(|| SiteRow::new(new_sites, f64::NEG_INFINITY..=self.most_new as f64));
        let rows = row.into_iter().collect::<Result<_, _>>();
        with_most(rows.and_then(|rows| model.with_added_rows(rows)).expect("a count is a valid row"), self.open.most)
    }
}
