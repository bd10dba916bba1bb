//! From a request to a model.

use uflp_core::Model;

use crate::account::add_unread_sheets;
use crate::costs::Stated;
use crate::error::{Error, Result};
use crate::existing::Sites;
use crate::file::Table;
use crate::message::message;
use crate::note::Notes;
use crate::pairs::{Outline, PairList, Setup, Values};
use crate::places::{
    PlaceList, PlaceTable, System, Terms, check_extents, check_positions, common_coordinates, common_system,
    further_coordinates, open_both,
};
use crate::roads::Roads;
use crate::sizes::SizeGroups;
use crate::{Coordinates, Distance, Doubt, Hint, Note, PairFile, Places, Request, Role, Tables, costs, pairs};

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
        let notes = &mut Notes(&mut |note| on_note(note.settled_by(&self.accepted)));
        self.validate()?;
        match self.path(Role::Roads).map(|path| Roads::read(path, self, notes)).transpose()? {
            Some(links) if links.has_named_nodes() => {
                Self { has_links: true, ..self.clone() }.load_on(Some(links), notes)
            }
            roads => self.load_on(roads, notes),
        }
    }

    fn load_on(&self, roads: Option<Roads>, notes: &mut Notes<'_>) -> Result<(Model, Places)> {
        let pair_tables = self.candidates(Role::Pairs)?.unwrap_or_default();
        let Opened { sites: mut site_table, customers: mut customer_table, are_same_rows, mut outline } =
            self.open_places(&pair_tables, roads.as_ref(), notes)?;
        let coordinates = common_coordinates([&mut site_table, &mut customer_table], notes)?;
        let (existing_request, existing_candidates) = self.for_existing()?.unzip();
        let mut existing_table = None;
        if let Some((request, candidates)) = existing_request.as_ref().zip(existing_candidates) {
            let table = existing_table.insert(PlaceTable::open(candidates, Role::Sites, request, notes)?);
            table.match_ids_to_pairs(&pair_tables, notes);
            let own = further_coordinates(table, &customer_table, coordinates, notes)?;
            table.survey(own)?;
        }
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
            // Of sites anywhere, the customers' rows give only the coordinate system.
            let (sites, held) = Notes::holding(|notes| read_sites(Some(&customers), notes));
            if !self.anywhere {
                notes.pass_on(held);
            }
            (sites?, customers)
        } else {
            (read_sites(None, notes)?, read_customers(notes)?)
        };
        let read_existing = |table: &PlaceTable<'_>| table.read(None, |it| mark_beside(&customer_table, it), notes);
        let mut existing = existing_table.as_ref().map(read_existing).transpose()?;
        let mut site_places = vec![(&site_table, &mut sites.places[..])];
        site_places.extend(existing_table.as_ref().zip(existing.as_mut().map(|list| &mut list.places[..])));
        let System { coordinates, crs } = common_system(site_places, (&customer_table, &mut customers.places), notes)?;
        let nearby_mark = |separator| site_table.mark_for(separator).or(customer_table.mark_for(separator));
        let terms = site_table.terms([&sites, &customers], nearby_mark, notes)?;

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
                None if self.path(role).is_none() && self.path(Role::Customers).is_none() => {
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

        let is_plane = !self.goes_by_ids() && coordinates == Some(Coordinates::Planar);
        if is_plane {
            check_extents([&site_table, &customer_table], [&sites.places, &customers.places])?;
        }
        let mut sites = Sites { list: sites, terms };
        if self.anywhere {
            sites.clear();
        }
        let (mut existing_sites, mut existing_account) = (Vec::new(), None);
        if let Some((table, list)) = existing_table.as_ref().zip(existing) {
            if is_plane {
                check_extents([table, &customer_table], [&list.places, &customers.places])?;
            }
            let terms = table.terms([&list, &customers], nearby_mark, notes)?;
            let account = table.account(&list, &customer_table, notes);
            notes.tell_omissions(existing_account.insert(account));
            existing_sites = sites.add_existing(Sites { list, terms }, table, self, notes)?;
        }
        let listed_sites = sites.list.places.len();
        if self.anywhere {
            sites.add_stand_in(&customers.places, self.fixed_cost);
        }
        let Sites { list: sites, terms } = sites;

        let (mut stated_unit, mut stated) = (None, None);
        let pair_sheets = pair_tables.first().map(|table| table.sheets.clone()).unwrap_or_default();
        if self.pairs.is_some() {
            let rows = sites.places.iter().zip(&terms).map(|(place, terms)| (place, terms.labels[0].as_deref()));
            let groups = self.sizes_by.is_some().then(|| SizeGroups::new(rows));
            let lists = [&groups.as_ref().map_or(&sites.places, |groups| &groups.places)[..], &customers.places];
            let rival_numberings = [site_table.rival_numbering(), customer_table.rival_numbering()];
            let (left_out, nearby_mark) = ([&sites.left_out[..], &customers.left_out], &nearby_mark);
            let other_ids = &|texts: &[&str]| {
                let tables = [&site_table, &customer_table].into_iter().chain(&existing_table);
                tables.filter_map(|table| table.other_id_column(texts)).reduce(|all, next| message![all, "; ", next])
            };
            let has_demands = customers.amounts.iter().any(|&demand| demand != 1.0);
            let setup = Setup {
                request: self,
                places: lists,
                left_out,
                coordinates,
                has_demands,
                other_ids,
                rival_numberings,
                nearby_mark,
            };
            let mut read = Values::new(lists[0].len(), lists[1].len());
            let PairList { account, unit } = pairs::read(pair_tables, outline, &setup, &mut read, notes)?;
            accounts.push(account);
            stated_unit = unit;
            let values = if let Some(groups) = &groups { groups.spread(&read, lists[1].len())? } else { read };
            stated = Some(Stated::Table(values));
        } else if let Some(kind) = coordinates.filter(|_| crs.is_none() && !self.has_links) {
            let tables = [&site_table, &customer_table].into_iter().chain(&existing_table);
            let as_degrees = tables.filter_map(PlaceTable::as_degrees).reduce(|all, next| message![all, " ", next]);
            let listed = if listed_sites > 0 { &sites.places[..listed_sites] } else { &customers.places };
            check_positions(kind, listed, &customers.places, as_degrees.unwrap_or_default(), notes);
        }
        accounts.extend(roads.as_ref().map(|roads| roads.account.clone()));
        accounts.extend(existing_account);
        let place_sheets = [&site_table, &customer_table].into_iter().chain(&existing_table).map(PlaceTable::sheets);
        add_unread_sheets(&mut accounts, &place_sheets.chain([&*pair_sheets]).collect::<Vec<_>>(), notes);

        let mut places = Places {
            sites: sites.places,
            customers: customers.places,
            demands: customers.amounts,
            capacities: column_of(&terms, |terms| terms.capacity, f64::INFINITY),
            coordinates,
            crs,
            current: column_of(&terms, |terms| terms.is_current, false),
            existing: existing_sites,
            unit_costs: column_of(&terms, |terms| terms.unit_cost, 0.0),
            radii: None,
            min_loads: column_of(&terms, |terms| terms.min_load.map(Some), None),
            amounts: Vec::from_iter(self.amount_columns.iter().enumerate().map(|(index, header)| {
                (header.clone(), terms.iter().map(|terms| terms.amounts[index].unwrap_or(0.0)).collect())
            })),
            labels: Vec::from_iter(self.all_label_columns().enumerate().map(|(index, header)| {
                (header.to_owned(), terms.iter().map(|terms| terms.labels[index].clone()).collect())
            })),
            stated_distances: None,
            unit: None,
            max_distance: None,
            accounts,
            road_map: None,
        };
        places.unit =
            if matches!(self.pairs, Some(PairFile::Distances(_))) { stated_unit } else { places.position_unit() };
        let joined = roads.map(|roads| roads.join(self, &mut places, notes)).transpose()?;
        self.set_reach(&mut places, &terms, notes)?;
        if let Some(joined) = joined {
            stated = Some(joined.pairs(self, &places, notes)?);
        }
        self.note_formula(&places, notes);
        Ok((costs::model((sites.amounts, sites.rules), stated, self, &mut places, notes)?, places))
    }

    /// Puts the greatest distance, or else each site's radius, into the unit of the distances.
    fn set_reach(&self, places: &mut Places, terms: &[Terms], notes: &mut Notes<'_>) -> Result<()> {
        let unit = places.unit;
        let in_unit = |limit: Distance| limit.in_unit(unit).map_err(|error| error.about(Hint::new("max_distance")));
        let limit = self.distance_limit().map(in_unit).transpose()?;
        let Some(stated) = terms.iter().find_map(|terms| terms.radius) else {
            places.max_distance = limit;
            return Ok(());
        };
        if unit.is_none() && stated.in_unit(None).is_err() {
            notes.doubt(
                Doubt::Radius,
                "the radii have a unit and the distances have none, so both are taken to be in the same",
            );
        }
        let own = |radius: Distance| match unit {
            Some(_) => radius.in_unit(unit).map_err(|error| error.about("the sites' radii do not fit the distances:")),
            None => Ok(radius.value()),
        };
        let radius = |terms: &Terms| terms.radius.map_or(Ok(limit.unwrap_or(f64::INFINITY)), own);
        places.radii = Some(terms.iter().map(radius).collect::<Result<_>>()?);
        Ok(())
    }

    /// `None` for a table that is not given.
    fn candidates(&self, role: Role) -> Result<Option<Vec<Table>>> {
        self.path(role).map(|path| Table::candidates(path, role, self)).transpose()
    }

    fn open_places<'a>(
        &'a self,
        pair_tables: &[Table],
        roads: Option<&Roads>,
        notes: &mut Notes<'_>,
    ) -> Result<Opened<'a>> {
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
            Some((Role::Customers, customers)) if self.pairs.is_none() => return own_sites(customers, None, notes),
            given if let Some(nodes) = roads.and_then(Roads::table_of_nodes) => {
                notes.tell("there is no table of customers, so every node of the roads is one");
                let customers = PlaceTable::open(vec![nodes], Role::Customers, self, notes)?;
                return match given {
                    Some((_, sites)) => Ok(Opened { sites, customers, are_same_rows: false, outline: None }),
                    None => own_sites(customers, None, notes),
                };
            }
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
        match places.unit_costs {
            Some(_) if self.needs_distances => notes.tell("the sites' unit costs play no part in this question"),
            Some(_) => notes.tell("each unit served also costs its site's unit cost, which no rate multiplies"),
            None => {}
        }
        let distance = match (&self.pairs, places.coordinates) {
            _ if self.path(Role::Roads).is_some() => &self.route_in_words(),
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

/// One of the terms of every site, if any site has it.
fn column_of<T: Clone>(terms: &[Terms], of: impl Fn(&Terms) -> Option<T>, missing: T) -> Option<Vec<T>> {
    let is_stated = terms.iter().any(|terms| of(terms).is_some());
    is_stated.then(|| terms.iter().map(|terms| of(terms).unwrap_or(missing.clone())).collect())
}
