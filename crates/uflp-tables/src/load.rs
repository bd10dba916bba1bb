//! From a request to an instance.

use uflp_core::{Instance, InstanceError};

use crate::costs::{Matrix, service_costs};
use crate::error::{Error, ErrorKind, Result};
use crate::file::Table;
use crate::note::{Notes, quoted};
use crate::places::{PlaceTable, check_positions, common_coordinates, open_both};
use crate::tables::Distances;
use crate::{Coordinates, Note, PairFile, Places, Request, Role, Tables, pairs};

impl Request {
    /// Reads the tables. `on_note` hears which columns were used and what looks wrong, also before an error.
    pub fn load(&self, mut on_note: impl FnMut(Note)) -> Result<Tables, Error> {
        let notes = &mut Notes(&mut on_note);
        self.validate()?;
        let [mut site_table, mut customer_table] = open_both(self, notes)?;
        let coordinates = common_coordinates([&site_table, &customer_table])?;
        let pair_tables = match &self.pairs {
            Some(PairFile::Distances(path) | PairFile::Costs(path)) => Table::candidates(path, Role::Pairs, self)?,
            None => Vec::new(),
        };
        site_table.match_ids_to_pairs(&pair_tables, notes);
        customer_table.match_ids_to_pairs(&pair_tables, notes);
        let site_rows = site_table.survey(coordinates, 1)?;
        customer_table.survey(coordinates, site_rows)?;
        let is_id = |text: &str| site_table.previews_id(text) || customer_table.previews_id(text);
        let mark_beside = |other: &PlaceTable<'_>, separator| {
            other.mark_for(separator).or_else(|| pairs::previewed_mark(&pair_tables, separator, is_id))
        };
        let sites = site_table.read(|separator| mark_beside(&customer_table, separator), notes)?;
        let customers = customer_table.read(|separator| mark_beside(&site_table, separator), notes)?;

        let mut matrix = Matrix::reserve(sites.places.len(), customers.places.len())?;
        let mut places = Places {
            sites: sites.places,
            customers: customers.places,
            demands: customers.amounts,
            coordinates,
            distances: Distances::FromCoordinates,
        };
        if self.pairs.is_some() {
            let nearby_mark = |separator| site_table.mark_for(separator).or(customer_table.mark_for(separator));
            pairs::read(pair_tables, self, &places, nearby_mark, &mut matrix, notes)?;
        } else if let Some(kind) = coordinates {
            check_positions(kind, &places.sites, &places.customers, notes);
        }
        self.note_formula(coordinates, notes);
        let costs = service_costs(matrix, self, &mut places, &sites.rules, notes)?;
        let instance = Instance::new(sites.amounts, costs).and_then(|instance| instance.with_site_rules(sites.rules));
        Ok(Tables { instance: instance.map_err(|error| with_ids(&error, &places))?, places })
    }

    fn note_formula(&self, coordinates: Option<Coordinates>, notes: &mut Notes<'_>) {
        let distance = match (&self.pairs, coordinates) {
            (Some(PairFile::Costs(_)), _) => {
                if self.rate.is_some() {
                    notes.warn("--rate has no effect with --costs");
                }
                return notes.tell("service costs are the table's totals, not multiplied by rate or demand");
            }
            (Some(PairFile::Distances(_)), _) => "the table's value, in its own unit",
            (None, Some(Coordinates::Geographic)) => "great-circle distance in km",
            (None, _) => "straight-line distance",
        };
        notes.tell(format!("service cost = rate {} x demand x {distance}", self.rate.unwrap_or(1.0)));
    }
}

fn with_ids(error: &InstanceError, places: &Places) -> Error {
    let message = match *error {
        InstanceError::ServiceCost { site, customer, .. } => format!(
            "the cost of serving {} from {} is past the limit of {:e}",
            quoted(&places.customers[customer].id),
            quoted(&places.sites[site].id),
            Instance::MAX_COST
        ),
        _ => error.to_string(),
    };
    Error::new(ErrorKind::Value, message)
}
