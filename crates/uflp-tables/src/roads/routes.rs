//! The routes between the sites and the customers, in the form that their number allows.

use road_graph::Graph;
use uflp_core::{HubTable, Instance, Metric, ModelError, Pairs, check_memory};

use super::failure;
use crate::costs::{Stated, with_ids};
use crate::error::{ErrorKind, Location, Result};
use crate::message::message;
use crate::note::Notes;
use crate::wording::listed;
use crate::{Hint, Origin, Place, Places, Request, with_slack};

/// Up to this many pairs, all are stored.
const TABLE_PAIRS: usize = 1 << 25;
/// With so few sites, or so few customers for each, a whole table is hardly larger than its factors.
const TABLE_SITES: usize = 100;
const TABLE_CUSTOMERS_PER_SITE: usize = 8;
/// The most pairs to list, and the most numbers in the rows of hubs. Each takes 12 bytes.
const MOST_VALUES: usize = 200_000_000;

/// Roads with the places on them.
pub(crate) struct Joined {
    pub(super) graph: Graph,
    /// The node of each place.
    pub(super) sites: Vec<u32>,
    pub(super) customers: Vec<u32>,
    pub(super) file: Location,
}

impl Joined {
    pub(crate) fn pairs(mut self, request: &Request, places: &Places, notes: &mut Notes<'_>) -> Result<Stated> {
        if request.origin == Some(Origin::Customers) {
            self.graph = self.graph.reversed();
        }
        self.note_missing_routes(request, places, notes)?;
        let (Self { graph, sites, customers, file }, watch) = (&self, &request.watch);
        let (pairs, refused) = (sites.len() * customers.len(), |error: ModelError| with_ids(&error, places));
        let fits_a_table = Instance::check_size(sites.len(), customers.len()).is_ok();
        let whole_table = || {
            check_memory(0, pairs * size_of::<f64>()).map_err(|lack| refused(lack.into()))?;
            let table = graph.table(sites, customers, watch).map_err(failure(file))?;
            Ok(Stated::Routes(Pairs::from_matrix(sites.len(), table).map_err(|error| refused(error.into()))?))
        };
        if fits_a_table && pairs <= TABLE_PAIRS {
            return whole_table();
        }

        // Building them takes twice their size.
        let mut halved = (0..8).map(|halvings| MOST_VALUES >> halvings);
        let most = halved.find(|&values| check_memory(0, 24 * values).is_ok()).unwrap_or(MOST_VALUES >> 8);
        let reach =
            places.radii.as_ref().map(|radii| radii.iter().copied().fold(0.0, f64::max)).or(places.max_distance);
        if let Some(reach) = reach.filter(|reach| reach.is_finite())
            && let Some(near) =
                graph.within(sites, customers, with_slack(reach), most / 2, watch).map_err(failure(file))?
        {
            notes.tell("only the routes within reach are found, since the pairs are many");
            return Ok(Stated::NearRoutes(Pairs::from_lists(sites.len(), near.iter()).map_err(refused)?));
        }
        if fits_a_table && (sites.len() <= TABLE_SITES || customers.len() <= TABLE_CUSTOMERS_PER_SITE * sites.len()) {
            return whole_table();
        }
        let hubs = graph.hubs(sites, customers, most, watch).map_err(|error| match failure(file)(error) {
            error if error.kind() == ErrorKind::TooLarge => {
                error.with_advice(message!["use fewer sites, or a short ", Hint::new("max_distance")])
            }
            error => error,
        })?;
        let straight = self.straight_lines(places).map_err(refused)?;
        drop(self.graph);
        let table = HubTable {
            rows: hubs.rows,
            exits: hubs.exits.iter(),
            direct: hubs.direct.iter(),
            scale: hubs.scale,
            straight,
        };
        Ok(Stated::Routes(Pairs::from_hubs(table).map_err(refused)?))
    }

    /// Between the places' positions, or else between positions that the graph suggests.
    fn straight_lines(&self, places: &Places) -> Result<Pairs, ModelError> {
        let positions = |places: &[Place]| places.iter().map(|place| place.position).collect::<Option<Vec<_>>>();
        if let (Some(kind), Some(sites), Some(customers)) =
            (places.coordinates, positions(&places.sites), positions(&places.customers))
        {
            return Pairs::from_points(kind.metric(), &sites, &customers);
        }
        let layout = self.graph.layout(self.customers[self.customers.len() / 2]);
        let positions = |nodes: &[u32]| Vec::from_iter(nodes.iter().map(|&node| layout[node as usize]));
        Pairs::from_points(Metric::Plane, &positions(&self.sites), &positions(&self.customers))
    }

    fn note_missing_routes(&self, request: &Request, places: &Places, notes: &mut Notes<'_>) -> Result<()> {
        let routes =
            self.graph.connections(&self.sites, &self.customers, &request.watch).map_err(failure(&self.file))?;
        let all = self.sites.len() * self.customers.len();
        let missing = all - routes.of_origins.iter().sum::<usize>();
        if missing == 0 {
            return Ok(());
        }
        let mut warning = format!("{missing} of {all} pairs have no route, and so cannot be served");
        let cut_off = |places: &[Place], counts: &[usize], others: usize| {
            listed(places.iter().zip(counts).filter(|&(_, &count)| 2 * count <= others).map(|(place, _)| &*place.id))
        };
        let sites = cut_off(&places.sites, &routes.of_origins, self.customers.len());
        let customers = cut_off(&places.customers, &routes.of_destinations, self.sites.len());
        let groups = match sites == customers && self.sites == self.customers {
            true => vec![("places", "places", sites)],
            false => vec![("sites", "customers", sites), ("customers", "sites", customers)],
        };
        for (name, others, ids) in groups.into_iter().filter(|(.., ids)| !ids.is_empty()) {
            warning += &format!("; these {name} are cut off from half of the {others} or more: {ids}");
        }
        notes.caution(self.file.says(warning));
        Ok(())
    }
}
