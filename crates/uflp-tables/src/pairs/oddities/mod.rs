//! Rows and columns of a matrix that are quite unlike the rest, and so may hold ids, areas or amounts and be no places.
//!
//! Only labels that no table of places vouches for are judged. Each sign of oddity has a weight, and their sum decides.

mod lines;

use foldhash::{HashMap, HashSet};

use self::lines::{Lines, NO_ROUTE};
use super::PairTable;
use super::outline::Outline;
use super::values::Values;
use crate::error::{ErrorKind, Result};
use crate::headers::Header;
use crate::message::message;
use crate::note::Notes;
use crate::wording::quoted;
use crate::{Doubt, Hint, Message, Place, Role};

/// The weights from which a line gets a warning, and from which the table is refused.
const DOUBTFUL: u32 = 2;
const SURE: u32 = 4;
/// The most lines that one message names.
const NAMED: usize = 6;

/// One way in which a line differs from the rest.
struct Sign {
    weight: u32,
    /// What the line does, as in "counts up by 1".
    words: &'static str,
    /// Whether it is only a matter of size, which a real place can show too.
    is_of_size: bool,
}

struct Oddity {
    weight: u32,
    /// As in `the column "ki" is the same throughout`.
    description: String,
    /// The label to ignore it by, if it has one.
    label: Option<String>,
    /// The setting that reads it as an amount of the places across it, if those come from this table.
    as_amount: Option<Hint>,
}

impl PairTable<'_> {
    /// Warns of odd rows and columns, and refuses the table where the evidence is strong.
    pub(super) fn check_lines(&self, matrix: &Values, notes: &mut Notes<'_>) -> Result<()> {
        let Some(outline) = self.outline.filter(|it| it.shaped.is_wide() && !self.request.has_covers()) else {
            return Ok(());
        };
        let no_route = (!outline.supplied.is_empty()).then(|| no_route_value(matrix)).flatten();
        let odd: Vec<Oddity> =
            outline.supplied.iter().flat_map(|&role| self.oddities(outline, role, matrix, no_route)).collect();
        let Some(worst) = odd.iter().map(|oddity| oddity.weight).max() else { return Ok(()) };

        let descriptions: Vec<&str> = odd.iter().take(NAMED).map(|it| it.description.as_str()).collect();
        let more = if odd.len() > NAMED { format!("; and {} more", odd.len() - NAMED) } else { String::new() };
        let mut labels: Vec<&str> = odd.iter().take(NAMED).filter_map(|it| it.label.as_deref()).collect();
        let mut seen = HashSet::default();
        labels.retain(|&label| seen.insert(label));
        let ignore = |label| message![" ", Hint::ignore(self.request.name_of(Role::Pairs), label)];
        let flags = labels.into_iter().map(ignore).reduce(Message::and);
        let (them, places) = if odd.len() == 1 { ("it", "a place") } else { ("them", "places") };
        let removal =
            flags.map_or_else(|| format!("Delete {them}").into(), |flags| message!["Leave {them} out with", flags]);
        let as_amount = odd.iter().find_map(|it| it.as_amount.clone());
        let as_amount = as_amount.map(|flag| message![", or name an amount, as with ", flag]).unwrap_or_default();
        let message = message![
            "quite unlike the rest, and so perhaps not {places}: ",
            descriptions.join("; "),
            "{more}. ",
            removal,
            as_amount
        ];
        if worst >= SURE && !self.request.accepts(Doubt::Places) {
            let accept =
                message![". To read {them} as {places} all the same, pass ", Hint::set("accept", Doubt::Places)];
            return Err(self.table.location().error(ErrorKind::Ambiguous, message.and(accept)));
        }
        notes.doubt_at(Doubt::Places, &self.table.location(), message);
        Ok(())
    }

    fn oddities(&self, outline: &Outline, role: Role, matrix: &Values, no_route: Option<f64>) -> Vec<Oddity> {
        let (places, others) = match role {
            Role::Sites => (self.ids.sites, self.ids.customers),
            _ => (self.ids.customers, self.ids.sites),
        };
        let stated = |line, at| if role == Role::Sites { matrix.get(line, at) } else { matrix.get(at, line) };
        // A line that has no other value keeps it, since it may be a constant.
        let mut has_routes = vec![false; places.len()];
        if no_route.is_some() {
            matrix.for_each(|site, customer, value| {
                has_routes[if role == Role::Sites { site } else { customer }] |=
                    value.is_finite() && Some(value) != no_route;
            });
        }
        let value = |line: usize, at| match stated(line, at) {
            value if Some(value) == no_route && has_routes[line] => NO_ROUTE,
            value => value,
        };
        let lines = Lines::new(places.len(), others.len(), &value);
        let (end, series) = (outline.end_of(role), Series::new(places, outline, role));
        // A customer's total costs grow with its demand, so their size says little.
        let trusts_size = !(role == Role::Customers && self.request.has_total_costs());

        let judged: Vec<(usize, Vec<Sign>)> =
            lines.judged().map(|line| (line, lines.signs(line, &places[line].id))).collect();
        let has_signs = |(_, signs): &&(usize, Vec<Sign>)| !signs.is_empty();
        let leading = judged.iter().take_while(has_signs).count();
        let trailing = judged.iter().rev().take_while(has_signs).count();
        // Where most lines differ in size, there is no rest for them to be unlike.
        let trusts_size = trusts_size && 2 * judged.iter().filter(has_signs).count() <= judged.len() + 1;

        let oddity = |(position, (line, signs)): (usize, &(usize, Vec<Sign>))| {
            let sum = |of_size| signs.iter().filter(|it| it.is_of_size == of_size).map(|it| it.weight).sum::<u32>();
            let (of_form, of_size) = (sum(false), sum(true).min(if trusts_size { SURE - 1 } else { 1 }));
            let label = places[*line].id.as_str();
            // Attributes and margins stand at the edges of a matrix.
            let is_inside = position >= leading && position < judged.len() - trailing;
            let of_label = u32::from(!signs.is_empty() && series.is_broken_by(label));
            let weight = (of_form + of_size + of_label).saturating_sub(u32::from(is_inside));
            // Small tables count or add up by chance, and no one labels an id or a total like the places around it.
            let is_like_a_place = !outline.shaped.is_positional[end] && series.is_kept_by(label) && !names_an_id(label);
            let weight = if is_like_a_place { weight.min(SURE - 1) } else { weight };
            let words: Vec<&str> = signs.iter().map(|sign| sign.words).collect();
            let description = format!("the {} {} {}", ["row", "column"][end], quoted(label), words.join(" and "));
            let label = match (outline.shaped.is_positional[end], end) {
                (false, _) => Some(label.to_owned()),
                (true, 0) => None,
                (true, _) => {
                    self.header.filled().find(|it| it.1 == label).map(|it| self.table.flag_of(self.header, it.0))
                }
            };
            let (across, amount) =
                if role == Role::Sites { (Role::Customers, "demand") } else { (Role::Sites, "fixed_cost") };
            let is_amount = outline.supplied.contains(&across) && !outline.shaped.is_positional[end];
            let as_amount = label
                .as_deref()
                .filter(|_| is_amount)
                .map(|label| Hint::column(self.request.name_of(across), amount, label));
            (weight >= DOUBTFUL).then_some(Oddity { weight, description, label, as_amount })
        };
        judged.iter().enumerate().filter_map(oddity).collect()
    }
}

/// The value that stands for a missing route, if there is one: it is far above all others, and either all nines or spread
/// over several rows and columns.
fn no_route_value(matrix: &Values) -> Option<f64> {
    let (mut greatest, mut next, mut first, mut is_spread) = (0.0, 0.0, [0; 2], [false; 2]);
    matrix.for_each(|site, customer, value| {
        if value.is_finite() && value > greatest {
            (next, greatest, first, is_spread) = (greatest, value, [site, customer], [false; 2]);
        } else if value == greatest {
            is_spread = [is_spread[0] || site != first[0], is_spread[1] || customer != first[1]];
        } else if value > next && value < greatest {
            next = value;
        }
    });
    let is_nines = greatest >= 99.0 && greatest.to_string().bytes().all(|digit| matches!(digit, b'9' | b'.'));
    (next > 0.0 && greatest >= 3.0 * next && (is_nines || is_spread == [true; 2])).then_some(greatest)
}

/// What most labels of one side have in common.
struct Series<'a> {
    /// Their form, as `post_` is that of `post_a`, `post_b` and `post_c`.
    stem: Option<String>,
    /// The labels of the other side, if most are among them.
    opposite: Option<&'a HashMap<String, usize>>,
}

impl<'a> Series<'a> {
    fn new(places: &[Place], outline: &'a Outline, role: Role) -> Self {
        let labels = || places.iter().step_by(places.len().div_ceil(1000)).map(|place| place.id.as_str());
        let is_most = |count: usize| count >= 3 && 2 * count > labels().count();
        let mut counts = HashMap::<String, usize>::default();
        labels().for_each(|label| *counts.entry(stem(label)).or_default() += 1);
        let opposite = &outline.sides[1 - outline.end_of(role)].index;
        let are_all_alike = counts.len() == 1;
        Self {
            stem: counts.into_iter().find(|&(_, count)| are_all_alike || is_most(count)).map(|(stem, _)| stem),
            opposite: is_most(labels().filter(|&label| opposite.contains_key(label)).count()).then_some(opposite),
        }
    }

    fn is_kept_by(&self, label: &str) -> bool {
        (self.stem.is_some() || self.opposite.is_some()) && !self.is_broken_by(label)
    }

    fn is_broken_by(&self, label: &str) -> bool {
        self.stem.as_ref().is_some_and(|usual| *usual != stem(label))
            || self.opposite.is_some_and(|labels| !labels.contains_key(label))
    }
}

/// A label without what numbers it: its digits, or else its last word, or its only letter.
fn stem(label: &str) -> String {
    if label.contains(char::is_numeric) {
        return label.replace(char::is_numeric, "");
    }
    match label.rfind(['_', ' ', '-', '.']) {
        Some(last) => label[..=last].to_owned(),
        None if label.chars().count() == 1 => "?".to_owned(),
        None => label.to_owned(),
    }
}

fn names_an_id(label: &str) -> bool {
    let name = Header::new(label);
    name.has_part("id objectid oid fid gid uid index idx unnamed rowid key")
}
