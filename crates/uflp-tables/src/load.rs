//! From a request to a model.

use uflp_core::Model;

use crate::error::{Error, Result};
use crate::file::Table;
use crate::message::message;
use crate::note::Notes;
use crate::pairs::{Outline, PairList, Setup, Values};
use crate::places::{
    PlaceList, PlaceTable, System, check_extents, check_positions, common_coordinates, common_system, open_both,
};
use crate::{Coordinates, Distance, Hint, Note, PairFile, Places, Request, Role, Tables, costs, pairs};

/// The tables of sites and of customers, wherever they come from.
struct Opened<'a> {
    sites: PlaceTable<'a>,
    customers: PlaceTable<'a>,
    /// Whether the sites are the rows of the customers' table.
    are_same_rows: bool,
    /// The pair table's labels, if some places are taken from them.
    outline: Option<Outline>,
}

impl Request {
    /// Reads the tables. `on_note` hears which columns were used and what looks wrong, also before an error.
    pub fn load(&self, on_note: impl FnMut(Note)) -> Result<Tables, Error> {
        let (model, places) = self.load_model(on_note)?;
        Ok(Tables { instance: model.to_instance().map_err(|error| costs::with_ids(&error, &places))?, places })
    }

    /// As [`load`](Self::load), but without making a matrix, and with the customers' demands. The model's lengths are
    /// the distances, or the total costs if the pair table holds those.
    pub fn load_model(&self, mut on_note: impl FnMut(Note)) -> Result<(Model, Places), Error> {
        let notes = &mut Notes(&mut on_note);
        self.validate()?;
        let pair_tables = self.candidates(Role::Pairs)?.unwrap_or_default();
        let Opened { sites: mut site_table, customers: mut customer_table, are_same_rows, mut outline } =
            self.open_places(&pair_tables, notes)?;
        let coordinates = common_coordinates([&mut site_table, &mut customer_table], notes)?;
        site_table.survey(coordinates)?;
        customer_table.survey(coordinates)?;

        let is_id = |text: &str| site_table.previews_id(text) || customer_table.previews_id(text);
        let mark_beside = |other: &PlaceTable<'_>, separator| {
            other.mark_for(separator).or_else(|| pairs::previewed_mark(&pair_tables, separator, is_id))
        };
        let read_sites = |customers: Option<&PlaceList>, notes: &mut Notes<'_>| {
            site_table.read(customers, |it| mark_beside(&customer_table, it), notes)
        };
        let read_customers =
            |notes: &mut Notes<'_>| customer_table.read(None, |it| mark_beside(&site_table, it), notes);
        let (mut sites, mut customers) = if are_same_rows {
            let customers = read_customers(notes)?;
            (read_sites(Some(&customers), notes)?, customers)
        } else {
            (read_sites(None, notes)?, read_customers(notes)?)
        };
        let System { coordinates, crs } =
            common_system([&site_table, &customer_table], [&mut sites.places, &mut customers.places], notes)?;
        let nearby_mark = |separator| site_table.mark_for(separator).or(customer_table.mark_for(separator));
        let capacities = site_table.capacities([&sites, &customers], nearby_mark, notes)?;
        let current = site_table.current_sites(&sites, notes)?;

        let mut accounts = Vec::new();
        for (role, table, list, other) in [
            (Role::Sites, &site_table, &sites, &customer_table),
            (Role::Customers, &customer_table, &customers, &site_table),
        ] {
            // The customers' account tells of the rows that they share with the sites.
            let is_told = role == Role::Sites && are_same_rows && sites.places.len() == customers.places.len();
            let (mut account, held) = Notes::holding(|notes| table.account(list, other, notes));
            match outline.as_mut().filter(|_| self.path(role).is_none() && !are_same_rows) {
                Some(outline) => {
                    outline.supply(role, table.used_headers());
                    (account.filled_cells, account.used_cells, account.left_out) = (0, 0, Vec::new());
                }
                None if is_told => {}
                None => {
                    notes.tell_omissions(&account);
                    notes.pass_on(held);
                }
            }
            accounts.push(account);
        }

        let mut stated_unit = None;
        let mut values = self.pairs.as_ref().map(|_| Values::new(sites.places.len(), customers.places.len()));
        let lists = [&sites.places[..], &customers.places];
        if let Some(values) = &mut values {
            let rival_numberings = [site_table.rival_numbering(), customer_table.rival_numbering()];
            let (left_out, nearby_mark) = ([&sites.left_out[..], &customers.left_out], &nearby_mark);
            let setup = Setup { request: self, places: lists, left_out, coordinates, rival_numberings, nearby_mark };
            let PairList { account, unit } = pairs::read(pair_tables, outline, &setup, values, notes)?;
            accounts.push(account);
            stated_unit = unit;
        } else if let Some(kind) = coordinates {
            if kind == Coordinates::Planar {
                check_extents([&site_table, &customer_table], lists)?;
            }
            if crs.is_none() {
                check_positions(kind, lists[0], lists[1], notes);
            }
        }
        let mut places = Places {
            sites: sites.places,
            customers: customers.places,
            demands: customers.amounts,
            capacities,
            coordinates,
            crs,
            current,
            stated_distances: None,
            unit: None,
            max_distance: None,
            accounts,
        };
        places.unit =
            if matches!(self.pairs, Some(PairFile::Distances(_))) { stated_unit } else { places.unit_of_positions() };
        let in_unit =
            |limit: Distance| limit.in_unit(places.unit).map_err(|error| error.about(Hint::new("max_distance")));
        places.max_distance = self.distance_limit().map(in_unit).transpose()?;
        self.note_formula(&places, notes);
        Ok((costs::model((sites.amounts, sites.rules), values, self, &mut places, notes)?, places))
    }

    /// `None` for a table that is not given.
    fn candidates(&self, role: Role) -> Result<Option<Vec<Table>>> {
        self.path(role).map(|path| Table::candidates(path, role, self)).transpose()
    }

    fn open_places<'a>(&'a self, pair_tables: &[Table], notes: &mut Notes<'_>) -> Result<Opened<'a>> {
        let given: Vec<Role> =
            [Role::Sites, Role::Customers].into_iter().filter(|&role| self.path(role).is_some()).collect();
        if given.len() == 2 {
            let [mut sites, mut customers] = open_both(self, notes)?;
            sites.match_ids_to_pairs(pair_tables, notes);
            customers.match_ids_to_pairs(pair_tables, notes);
            return Ok(Opened { sites, customers, are_same_rows: false, outline: None });
        }
        let open = |role, notes: &mut Notes<'_>| {
            let mut table = PlaceTable::open(self.candidates(role)?.unwrap_or_default(), role, self, notes)?;
            table.match_ids_to_pairs(pair_tables, notes);
            Ok::<_, Error>((role, table))
        };
        let given = given.first().map(|&role| open(role, notes)).transpose()?;
        let own_sites = |customers: PlaceTable<'a>, outline, notes: &mut Notes<'_>| {
            Ok(Opened { sites: customers.as_sites(notes)?, customers, are_same_rows: true, outline })
        };
        let given = match given {
            Some((_, customers)) if self.pairs.is_none() => return own_sites(customers, None, notes),
            given => given,
        };

        let ids = given.as_ref().map(|(_, table)| table.raw_ids()).transpose()?.unwrap_or_default();
        let known: foldhash::HashSet<&str> = ids.iter().map(String::as_str).collect();
        let mut outline = Outline::new(pair_tables.to_vec(), self, &|text| known.contains(text), notes)?;
        let links_same_places = outline.orient(given.as_ref().map(|&(role, _)| (role, &ids[..])), self)?;
        let mut take = |role| PlaceTable::open(vec![outline.table_of(role, self)], role, self, notes);
        let (sites, customers, taken): (_, _, &[Role]) = match given {
            None => (take(Role::Sites)?, take(Role::Customers)?, &[Role::Sites, Role::Customers]),
            Some((Role::Sites, sites)) => (sites, take(Role::Customers)?, &[Role::Customers]),
            Some((_, customers)) if links_same_places && outline.has_only(|label| known.contains(label)) => {
                outline.note_unread(&[], self, notes);
                return own_sites(customers, Some(outline), notes);
            }
            Some((_, customers)) => (take(Role::Sites)?, customers, &[Role::Sites]),
        };
        outline.note_unread(taken, self, notes);
        Ok(Opened { sites, customers, are_same_rows: false, outline: Some(outline) })
    }

    fn note_formula(&self, places: &Places, notes: &mut Notes<'_>) {
        let distance = match (&self.pairs, places.coordinates) {
            (Some(PairFile::Costs(_)), _) => {
                if self.rate.is_some() {
                    notes.caution(message![Hint::new("rate"), " has no effect with ", Hint::new("costs")]);
                }
                return notes.tell("service costs are the table's totals, not multiplied by rate or demand");
            }
            (Some(PairFile::Covers(_)), _) => {
                return notes.tell("a site serves the customers that it covers at no cost, and no others");
            }
            (Some(PairFile::Distances(_)), _) if places.unit.is_none() => "the table's value, in its own unit",
            (Some(PairFile::Distances(_)), _) => "the table's value",
            (None, Some(Coordinates::Geographic)) => "great-circle distance",
            (None, _) => "straight-line distance",
        };
        let unit = places.unit.map(|unit| format!(" in {unit}")).unwrap_or_default();
        if self.needs_distances {
            return notes.tell(format!("distance = {distance}{unit}"));
        }
        notes.tell(format!("service cost = rate {} x demand x {distance}{unit}", self.rate.unwrap_or(1.0)));
    }
}
