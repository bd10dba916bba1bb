//! From places and their pairs to a model: what the service costs are, and who is out of reach.

use uflp_core::{Instance, InstanceError, Model, ModelError, Pairs, Reach, SiteRule, Solution};

use crate::error::{Error, ErrorKind, Result};
use crate::message::message;
use crate::note::Notes;
use crate::pairs::Values;
use crate::wording::{counted, listed, quoted};
use crate::{Doubt, Hint, Place, Places, Request, Role, with_slack};

/// The lengths that take the place of straight lines.
pub(crate) enum Stated {
    Table(Values),
    /// All routes on roads.
    Routes(Pairs),
    /// Those within the greatest distance.
    NearRoutes(Pairs),
}

pub(crate) fn model(
    (fixed_costs, rules): (Vec<f64>, Vec<SiteRule>),
    stated: Option<Stated>,
    request: &Request,
    places: &mut Places,
    notes: &mut Notes<'_>,
) -> Result<Model> {
    let (rate, has_totals) = (request.rate.unwrap_or(1.0), request.has_total_costs());
    let has_far_pairs = !matches!(stated, Some(Stated::NearRoutes(_)));
    let is_measured = stated.is_none() || has_totals && (places.max_distance.is_some() || places.radii.is_some());
    let measured = is_measured.then(|| from_positions(places)).transpose()?;
    let limits: Vec<f64> = match &places.radii {
        Some(radii) => radii.iter().copied().map(with_slack).collect(),
        None => vec![places.max_distance.map_or(f64::MAX, with_slack); places.sites.len()],
    };
    let limit = limits.iter().copied().fold(0.0, f64::max);
    let is_near =
        |site, customer| measured.as_ref().is_none_or(|measured| measured.length(customer, site) <= limits[site]);
    let stated = match stated {
        Some(Stated::Table(values)) => Some(values.into_pairs(is_near).map_err(|error| with_ids(&error, places))?),
        Some(Stated::Routes(pairs) | Stated::NearRoutes(pairs)) => Some(pairs),
        None => None,
    };
    let is_countable = has_far_pairs && !stated.as_ref().is_some_and(Pairs::is_map);
    let (Some(pairs), Some(distances)) = (stated.as_ref().or(measured.as_ref()), measured.as_ref().or(stated.as_ref()))
    else {
        unreachable!("without a table the distances are measured")
    };

    let has_distances = !has_totals && !request.has_covers();
    let unit_costs = places.unit_costs.as_deref().filter(|_| !request.needs_distances);
    // What depends on the site goes into the lengths, since a model has one limit and one weight for each customer.
    let own_lengths =
        (unit_costs.is_some() || has_distances && places.radii.is_some()).then(|| {
            derived(pairs, if has_distances { limit } else { f64::MAX }, places, |site, customer, length| {
                match unit_costs {
                    _ if has_distances && length > limits[site] => f64::INFINITY,
                    Some(unit_costs) if has_distances => rate * length + unit_costs[site],
                    Some(unit_costs) => length + places.demands[customer] * unit_costs[site],
                    None => length,
                }
            })
        });
    let model_limit = if own_lengths.is_some() { f64::MAX } else { limit };
    let lengths = own_lengths.transpose()?.unwrap_or_else(|| pairs.clone());
    let mut model = Model::new(fixed_costs, lengths).and_then(|model| model.with_site_rules(rules));
    if has_distances {
        let rate = if unit_costs.is_some() { 1.0 } else { rate };
        let weights = places.demands.iter().map(|demand| (rate * demand).min(f64::MAX)).collect();
        model = model.and_then(|model| model.with_max_distance(model_limit).with_weights(weights));
        places.stated_distances.clone_from(&stated);
    }
    let model =
        model.and_then(|model| model.with_demands(places.demands.clone())).map_err(|error| with_ids(&error, places))?;

    let every_site = Solution::from_open(model.sites(), 0..model.sites());
    let (sites, mut row) = (distances.among(&every_site), Reach::default());
    let is_apart = |customer| {
        sites.within(customer, f64::MAX, &mut row);
        row.lengths.iter().any(|&length| length != 0.0)
    };
    if !request.has_covers() && !(0..model.customers()).any(is_apart) {
        let what = if has_totals && !is_measured { "costs" } else { "distances" };
        notes.doubt(Doubt::Amounts, format!("all {what} are zero, so no site is better placed than another"));
    } else if !has_totals && places.demands.iter().all(|&demand| demand == 0.0) && !request.needs_distances {
        let flag = Hint::column("customers", "demand", "");
        notes.doubt(
            Doubt::Amounts,
            message!["every demand is zero, so distance costs nothing; ", flag, " gives every customer 1"],
        );
    }
    // On a large map, counting would take longer than solving.
    if let Some(stated_limit) =
        places.max_distance.filter(|_| is_countable && Instance::check_size(model.sites(), model.customers()).is_ok())
    {
        let mut count_within = |customer, limit| {
            sites.within(customer, limit, &mut row);
            row.sites.len()
        };
        let mut beyond = |customer| if is_measured { model.sites() } else { count_within(customer, f64::MAX) } - count_within(customer, limit);
        let (too_far, pairs) = (
            (0..model.customers()).map(&mut beyond).sum::<usize>(),
            counted(model.sites() * model.customers(), "pair"),
        );
        notes.tell(message![limit_flag(stated_limit, places), " rules out {too_far} of {pairs}"]);
    }

    let allowed = model.allowed_sites();
    let stranded = model.out_of_reach(&allowed);
    if !stranded.is_empty() && request.allows_unserved {
        let ids = listed(stranded.iter().map(|&customer| places.customers[customer].id.as_str()));
        let count = counted(stranded.len(), "customer");
        // Where the question is how many can be covered, that is part of the answer and no likely mistake.
        if request.needs_distances {
            notes.tell(format!("no site can cover {count}: {ids}"));
        } else {
            notes.caution(format!("no site can serve {count}, who must go unserved: {ids}"));
        }
    } else if !stranded.is_empty() && allowed.open_count() > 0 {
        // With every site excluded, that is the thing to say, and the model's own check says it.
        return Err(unreachable(&stranded, (distances, &allowed, &limits), request, places));
    }
    Ok(model)
}

/// The setting of a greatest distance, with its unit where that is known.
fn limit_flag(limit: f64, places: &Places) -> Hint {
    Hint::set("max_distance", format_args!("{limit}{}", places.unit.unwrap_or_default()))
}

/// The pairs within `limit`, each with the length that `length_of` makes of its site, its customer and its own.
fn derived(pairs: &Pairs, limit: f64, places: &Places, length_of: impl Fn(usize, usize, f64) -> f64) -> Result<Pairs> {
    let (mut values, mut row, mut sorted) =
        (Values::new(pairs.sites(), pairs.customers()), Reach::default(), Vec::new());
    let sites = pairs.among(&Solution::from_open(pairs.sites(), 0..pairs.sites()));
    values.clear();
    for customer in 0..pairs.customers() {
        sites.within(customer, limit, &mut row);
        sorted.clear();
        sorted.extend(row.iter().map(|(site, length)| (site, length_of(site, customer, length))));
        sorted.retain(|(_, length)| length.is_finite());
        sorted.sort_unstable_by_key(|&(site, _)| site);
        sorted.iter().try_for_each(|&(site, length)| values.set(site, customer, length))?;
    }
    values.into_pairs(|_, _| true).map_err(|error| with_ids(&error, places))
}

fn from_positions(places: &Places) -> Result<Pairs> {
    let lacking = |whom: String| {
        let radius = places.radii.as_ref().map(|_| Hint::column("sites", "radius", "HEADER"));
        let (limit, costs) = (radius.unwrap_or(Hint::new("max_distance")), Hint::new("costs"));
        Error::new(ErrorKind::Setting, message![limit, " with ", costs, " needs coordinates, and {whom}"])
    };
    let kind = places.coordinates.ok_or_else(|| lacking("the two tables have none in common".to_owned()))?;
    let position = |place: &Place| place.position.ok_or_else(|| lacking(format!("{} has none", quoted(&place.id))));
    let positions = |places: &[Place]| places.iter().map(position).collect::<Result<Vec<_>>>();
    Pairs::from_points(kind.metric(), &positions(&places.sites)?, &positions(&places.customers)?)
        .map_err(|error| with_ids(&error, places))
}

pub(crate) fn with_ids(error: &ModelError, places: &Places) -> Error {
    let (kind, message) = match *error {
        ModelError::Instance(InstanceError::ServiceCost { site, customer, .. }) => {
            let [customer, site] = [&places.customers[customer], &places.sites[site]].map(|place| quoted(&place.id));
            (
                ErrorKind::Value,
                format!("the cost of serving {customer} from {site} is past the limit of {:e}", Instance::MAX_COST),
            )
        }
        ModelError::Position(position) => {
            let place = places.sites.iter().chain(&places.customers).find(|place| place.position == Some(position));
            (ErrorKind::Value, format!("{}: {error}", quoted(place.map_or("", |place| &place.id))))
        }
        ModelError::Instance(InstanceError::TooLarge { .. })
        | ModelError::TooLarge { .. }
        | ModelError::OutOfMemory(_) => (ErrorKind::TooLarge, format!("too large: {error}")),
        _ => (ErrorKind::Value, error.to_string()),
    };
    Error::new(kind, message)
}

/// Says for each customer whom no `allowed` site may serve why that is.
fn unreachable(
    stranded: &[usize],
    (distances, allowed, limits): (&Pairs, &Solution, &[f64]),
    request: &Request,
    places: &Places,
) -> Error {
    const SHOWN: usize = 20;
    let (sites, mut row) = (distances.among(allowed), Reach::default());
    // The nearest site that is not excluded, with its distance, if it is past the limit.
    let mut nearest = |customer| {
        sites.nearest(customer, 1, &mut row);
        row.iter().find(|&(site, distance)| distance > limits[site])
    };
    let unit = places.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
    let round_up = |distance: f64| (distance * 1000.0).ceil() / 1000.0;
    let mut message = message!["no feasible plan: no site can serve ", counted(stranded.len(), "customer"), ":"];
    for &customer in stranded.iter().take(SHOWN) {
        let has_excluded_site = (0..distances.sites())
            .any(|site| !allowed.is_open(site) && distances.length(customer, site) <= limits[site]);
        let reason = match (nearest(customer), places.max_distance) {
            (Some((site, distance)), Some(limit)) => {
                let (site, distance) = (quoted(&places.sites[site].id), round_up(distance));
                message![
                    "the nearest site that may open, {site}, is {distance}{unit} away, past ",
                    limit_flag(limit, places)
                ]
            }
            (Some((site, distance)), None) if let Some(radii) = &places.radii => {
                let (id, distance, radius) = (quoted(&places.sites[site].id), round_up(distance), radii[site]);
                format!(
                    "the nearest site that may open, {id}, is {distance}{unit} away, past its radius of {radius}{unit}"
                )
                .into()
            }
            _ if has_excluded_site => "only excluded sites could serve it".into(),
            _ if request.path(Role::Roads).is_some() && request.limits_distance() => {
                "no site has a route to it within reach".into()
            }
            _ if request.path(Role::Roads).is_some() => "no site has a route to it".into(),
            _ if request.has_covers() => "no site covers it".into(),
            _ => format!("the table of {} has no usable value for it", request.name_of(Role::Pairs)).into(),
        };
        message = message![message, "\n  ", quoted(&places.customers[customer].id), ": ", reason];
    }
    if stranded.len() > SHOWN {
        message = message.and(format!("\n  and {} more", stranded.len() - SHOWN));
    }
    let needed = stranded.iter().try_fold(0.0, |most: f64, &customer| Some(most.max(nearest(customer)?.1)));
    if let Some(needed) = needed.filter(|_| places.radii.is_none()) {
        message = message![message, "\n", limit_flag(round_up(needed), places), " would reach them all"];
    }
    Error::new(ErrorKind::Unreachable, message)
}
