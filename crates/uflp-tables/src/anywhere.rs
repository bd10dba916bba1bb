//! New sites that no table lists, since they may stand anywhere.

use uflp_core::SiteRule;

use crate::existing::Sites;
use crate::places::Terms;
use crate::{Place, Places};

impl Place {
    /// The id of the site that stands for all new ones until they are placed.
    #[doc(hidden)]
    pub const STAND_IN: &str = "(any new site)";
}

impl Sites {
    /// Removes the sites that were read from the customers' rows.
    pub(crate) fn clear(&mut self) {
        self.list.places.clear();
        self.list.amounts.clear();
        self.list.rules.clear();
        self.terms.clear();
    }

    /// Adds the stand-in, at the first customer.
    pub(crate) fn add_stand_in(&mut self, customers: &[Place], fixed_cost: Option<f64>) {
        let position = customers.first().and_then(|customer| customer.position);
        self.list.places.push(Place { id: Place::STAND_IN.to_owned(), name: None, position });
        self.list.amounts.push(fixed_cost.unwrap_or(0.0));
        self.list.rules.push(SiteRule::Free);
        self.terms.push(Terms::default());
    }
}

impl Places {
    /// The existing sites of a request for sites [anywhere](crate::Request::anywhere), and after them these new ones,
    /// each with its id, its name and its position.
    #[doc(hidden)]
    pub fn with_new_sites(&self, new: impl IntoIterator<Item = (String, Option<String>, Option<[f64; 2]>)>) -> Self {
        let (mut places, existing) = (self.clone(), self.existing.len());
        places.sites.truncate(existing);
        places.sites.extend(new.into_iter().map(|(id, name, position)| Place { id, name, position }));
        places.capacities.iter_mut().for_each(|all| all.resize(places.sites.len(), f64::INFINITY));
        places.current.iter_mut().for_each(|all| all.resize(places.sites.len(), false));
        places
    }
}
