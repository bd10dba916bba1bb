//! What OpenStreetMap's tags mean for one way of travelling.

use super::classes::{CLASSES, OFF_ROAD_SPEEDS, WALKING_SPEED, passes_barrier};
use super::{Tag, values};
use crate::Passage;
use crate::error::{Error, Result};

/// Who travels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Travel {
    /// A private car.
    #[default]
    Car,
    /// A bicycle.
    Bike,
    /// A walker.
    Walk,
}

/// What a route is judged by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Measure {
    /// Kilometres.
    #[default]
    Length,
    /// Minutes.
    Time,
}

impl Travel {
    /// Every way of travelling.
    pub const ALL: &[Self] = &[Self::Car, Self::Bike, Self::Walk];

    /// `car`, `bike` or `walk`.
    pub fn name(self) -> &'static str {
        ["car", "bike", "walk"][self as usize]
    }

    /// `by car`, `by bike` or `on foot`.
    pub fn phrase(self) -> &'static str {
        ["by car", "by bike", "on foot"][self as usize]
    }

    /// The keys that give or refuse it access, the most specific first. The general key `access` comes after them.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Car => &["motorcar", "motor_vehicle", "vehicle"],
            Self::Bike => &["bicycle", "vehicle"],
            Self::Walk => &["foot"],
        }
    }
}

impl Measure {
    /// Every measure.
    pub const ALL: &[Self] = &[Self::Length, Self::Time];

    /// `length` or `time`.
    pub fn name(self) -> &'static str {
        ["length", "time"][self as usize]
    }
}

/// Who travels, how fast, and what is measured.
#[derive(Debug, Clone)]
pub struct Profile {
    travel: Travel,
    measure: Measure,
    /// For each of the classes, whether it is open and its km/h.
    is_open: Vec<bool>,
    speeds: Vec<f64>,
    off_road_speed: f64,
    /// The share of a posted limit that a car drives at.
    share_of_limit: f64,
}

#[derive(Clone, Copy)]
struct Tags<'a>(&'a [Tag<'a>]);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Yes,
    No,
    /// A bike must be pushed.
    Dismount,
}

const DIRECTIONS: [&str; 2] = ["forward", "backward"];

impl Profile {
    /// With the default speeds.
    pub fn new(travel: Travel, measure: Measure) -> Self {
        Self {
            travel,
            measure,
            is_open: CLASSES.iter().map(|class| class.is_open[travel as usize]).collect(),
            speeds: CLASSES.iter().map(|class| class.speeds[travel as usize]).collect(),
            off_road_speed: OFF_ROAD_SPEEDS[travel as usize],
            share_of_limit: 1.0,
        }
    }

    /// Takes km/h from TOML with the tables `car`, `bike` and `walk`. A key is a class of road, which a speed opens and 0
    /// closes; `all`, for every class that is open; `off_road`; or `share_of_limit`.
    pub fn with_speeds(mut self, text: &str) -> Result<Self> {
        let refuse = |cause: String| Error::Unusable(cause);
        let file: toml::Table = text.parse().map_err(|error: toml::de::Error| {
            let line =
                error.span().map_or(1, |span| text.bytes().take(span.start).filter(|&it| it == b'\n').count() + 1);
            refuse(format!("line {line}: {}", error.message()))
        })?;
        for (name, table) in &file {
            let known = Travel::ALL.iter().find(|travel| travel.name() == name).zip(table.as_table());
            let (&travel, table) =
                known.ok_or_else(|| refuse(format!("expected the tables [car], [bike] and [walk], found {name:?}")))?;
            // The tables of the others are checked too, so that a mistake shows before it matters.
            let mut other = Self::new(travel, self.measure);
            let profile = if travel == self.travel { &mut self } else { &mut other };
            let (general, specific): (Vec<_>, Vec<_>) = table.iter().partition(|(key, _)| *key == "all");
            for (key, value) in general.into_iter().chain(specific) {
                let number = value.as_float().or(value.as_integer().map(|number| number as f64));
                profile
                    .set(key, number.unwrap_or(f64::NAN))
                    .map_err(|cause| refuse(format!("[{name}] {key:?}: {cause}")))?;
            }
        }
        Ok(self)
    }

    fn set(&mut self, key: &str, number: f64) -> Result<(), String> {
        let is_speed = (0.1..=1000.0).contains(&number);
        match (key, CLASSES.iter().position(|class| class.name == key)) {
            (_, Some(class)) if number == 0.0 => (self.is_open[class], self.speeds[class]) = (false, 0.0),
            (_, Some(class)) if is_speed => (self.is_open[class], self.speeds[class]) = (true, number),
            ("all", _) if is_speed => {
                let roads = self.speeds.iter_mut().zip(&CLASSES).filter(|(_, class)| class.name != "ferry");
                roads.for_each(|(speed, _)| *speed = number);
                self.off_road_speed = number;
            }
            ("off_road", _) if is_speed => self.off_road_speed = number,
            ("share_of_limit", _) if (0.01..=2.0).contains(&number) => self.share_of_limit = number,
            ("share_of_limit", _) => return Err("expected a share from 0.01 to 2".to_owned()),
            ("all" | "off_road", _) | (_, Some(_)) => return Err("expected a speed from 0.1 to 1000 km/h".to_owned()),
            _ => {
                let classes = CLASSES.iter().map(|class| class.name).collect::<Vec<_>>().join(", ");
                return Err(format!("expected all, off_road, share_of_limit or one of {classes}"));
            }
        }
        Ok(())
    }

    /// Who travels.
    pub fn travel(&self) -> Travel {
        self.travel
    }

    /// What one km counts at a speed in km/h.
    pub fn pace(&self, speed: f64) -> f64 {
        if self.measure == Measure::Time { 60.0 / speed } else { 1.0 }
    }

    /// What one km counts between a place and its road.
    pub fn off_road_pace(&self) -> f64 {
        self.pace(self.off_road_speed)
    }

    /// Whether this is a value of `highway` that somebody may use.
    pub fn is_class(name: &str) -> bool {
        CLASSES.iter().any(|class| class.name == name)
    }

    /// The class of a way with these tags, if it has one of the table.
    pub fn class_of<'a>(tags: &'a [(&'a str, &'a str)]) -> Option<&'a str> {
        Tags(tags).class().filter(|name| Self::is_class(name))
    }

    /// How a way with these tags may be travelled; `None` if it is closed, or no road.
    pub fn passage(&self, tags: &[(&str, &str)]) -> Option<Passage> {
        let tags = Tags(tags);
        let name = tags.class()?;
        let class = CLASSES.iter().position(|class| class.name == name).filter(|&class| self.speeds[class] > 0.0)?;
        // Walkers follow the edge of a square, which leads to every street that meets it.
        if tags.is("area", "yes") && self.travel == Travel::Car || tags.is("impassable", "yes") {
            return None;
        }
        let is_motorroad = tags.is("motorroad", "yes") && self.travel != Travel::Car;
        let is_passenger_ferry = name == "ferry" && self.travel == Travel::Car && !tags.implies_car_ferry();
        let is_for_emergencies = tags.is("service", "emergency_access") && self.travel == Travel::Car;
        let is_open = self.is_open[class] && !is_motorroad && !is_passenger_ferry && !is_for_emergencies;
        // A key for a group, such as `vehicle`, speaks only of those of the group that such a way is built for.
        let needs_own_key = is_motorroad
            || matches!(name, "motorway" | "motorway_link" | "steps" | "elevator" | "corridor" | "platform");
        let directions = self.directions(tags, name);
        let pace = |side: usize| {
            let specific = match needs_own_key && !is_open {
                true => tags.in_direction(self.travel.keys()[0], Some(DIRECTIONS[side])).find_map(access),
                false => self.specific_access(tags, Some(DIRECTIONS[side])),
            };
            // The general key opens no footway to cars, but these ways are closed to them only for want of it.
            let general = tags.in_direction("access", Some(DIRECTIONS[side])).find_map(access);
            let general = general.filter(|&access| access == Access::No || name == "track" || is_for_emergencies);
            let speed = match specific.or(general).unwrap_or(if is_open { Access::Yes } else { Access::No }) {
                _ if !directions[side] => return f64::INFINITY,
                access if self.is_stopped_by(access) => return f64::INFINITY,
                _ if name == "ferry" => self.speeds[class],
                Access::Dismount => self.speeds[class].min(WALKING_SPEED),
                _ => match self.speed_limit(tags, DIRECTIONS[side]) {
                    Some(limit) if self.travel == Travel::Car => limit * self.share_of_limit,
                    limit => self.speeds[class].min(limit.unwrap_or(f64::INFINITY)),
                },
            };
            self.pace(speed)
        };
        let is_enclosed = name.starts_with("motorway") || name == "ferry" || tags.is("tunnel", "yes");
        let is_major = ["motorway", "trunk", "primary", "secondary"].iter().any(|major| name.starts_with(major));
        let passage = Passage { paces: [pace(0), pace(1)], has_frontage: !is_enclosed, is_major };
        passage.paces.iter().any(|pace| pace.is_finite()).then_some(passage)
    }

    /// What the timetable says of a ferry, if times are measured.
    pub(super) fn ferry_minutes(&self, tags: &[Tag<'_>]) -> Option<f64> {
        let tags = Tags(tags);
        let is_wanted = self.measure == Measure::Time && tags.class() == Some("ferry");
        tags.get("duration").filter(|_| is_wanted).and_then(values::minutes)
    }

    /// Whether a node with these tags cannot be passed.
    pub(super) fn is_blocked_by(&self, tags: &[Tag<'_>]) -> bool {
        let tags = Tags(tags);
        let Some(barrier) = tags.get("barrier") else { return false };
        if let Some(access) = self.specific_access(tags, None) {
            return self.is_stopped_by(access);
        }
        let is_refused = tags.get("access").and_then(access) == Some(Access::No) || tags.is("locked", "yes");
        is_refused || !passes_barrier(barrier)[self.travel as usize]
    }

    /// A car cannot be pushed.
    fn is_stopped_by(&self, access: Access) -> bool {
        access == Access::No || access == Access::Dismount && self.travel == Travel::Car
    }

    /// The most specific limit counts, even if it is `none`. Without any, the kind of limit may be named.
    fn speed_limit(&self, tags: Tags<'_>, direction: &str) -> Option<f64> {
        let own = |key: &&str| tags.at(&["maxspeed", key, direction]).or(tags.under("maxspeed", key));
        let general = || tags.in_direction("maxspeed", Some(direction)).next();
        match self.travel.keys().iter().find_map(own).or_else(general) {
            Some(stated) => values::speed_limit(stated),
            None => ["maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic"]
                .iter()
                .find_map(|key| values::implied_limit(tags.get(key)?)),
        }
    }

    fn specific_access(&self, tags: Tags<'_>, direction: Option<&str>) -> Option<Access> {
        self.travel.keys().iter().flat_map(|key| tags.in_direction(key, direction)).find_map(access)
    }

    /// Whether the way may be taken along its direction, and against it.
    fn directions(&self, tags: Tags<'_>, class: &str) -> [bool; 2] {
        let own = self.travel.keys().iter().find_map(|key| tags.under("oneway", key).and_then(one_way));
        if let Some(own) = own {
            return own;
        }
        let is_implied = class == "motorway" || tags.is("junction", "roundabout") || tags.is("junction", "circular");
        let general = tags.get("oneway").and_then(one_way).unwrap_or([true, !is_implied]);
        let has_contraflow = || {
            ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"].iter().any(|key| {
                let against = if general[0] { "-1" } else { "yes" };
                let lane = tags.get(key).or(tags.get("cycleway:both")).or(tags.get("cycleway"));
                let is_absent = matches!(lane, Some("no" | "none" | "separate"));
                lane.is_some_and(|value| value.starts_with("opposite"))
                    || !is_absent && tags.under(key, "oneway").is_some_and(|value| value == against || value == "no")
            })
        };
        match self.travel {
            Travel::Walk => [true; 2],
            Travel::Bike if has_contraflow() => [true; 2],
            Travel::Car | Travel::Bike => [0, 1].map(|side| {
                let exception = || self.travel.keys().iter().find_map(|key| access(tags.under(key, DIRECTIONS[side])?));
                general[side] || exception().is_some_and(|access| access != Access::No)
            }),
        }
    }
}

impl<'a> Tags<'a> {
    fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(own, _)| *own == key).map(|&(_, value)| value)
    }

    fn is(self, key: &str, value: &str) -> bool {
        self.get(key) == Some(value)
    }

    /// The value of `key:subkey`.
    fn under(self, key: &str, subkey: &str) -> Option<&'a str> {
        self.at(&[key, subkey])
    }

    /// The value of the key that has these parts, with colons between them.
    fn at(self, parts: &[&str]) -> Option<&'a str> {
        let after = |rest: &'a str, part: &&str| rest.strip_prefix(':')?.strip_prefix(part);
        let is_it = |own: &'a str| {
            own.strip_prefix(parts[0]).and_then(|rest| parts[1..].iter().try_fold(rest, after)) == Some("")
        };
        self.0.iter().find(|(own, _)| is_it(own)).map(|&(_, value)| value)
    }

    /// The values of a key for one direction, and then for both.
    fn in_direction(self, key: &str, direction: Option<&str>) -> impl Iterator<Item = &'a str> + use<'a> {
        direction.and_then(|direction| self.under(key, direction)).into_iter().chain(self.get(key))
    }

    /// Whether a ferry takes cars where no tag for cars says. Its key `ferry` has the class of road that it stands for, and
    /// without that, one that lists its passengers takes no others.
    fn implies_car_ferry(self) -> bool {
        let admits = |key| self.get(key).and_then(access) == Some(Access::Yes);
        match CLASSES.iter().find(|class| self.is("ferry", class.name)) {
            Some(class) => class.is_open[Travel::Car as usize],
            None => admits("access") || !admits("foot") && !admits("bicycle"),
        }
    }

    fn class(self) -> Option<&'a str> {
        match self.get("highway") {
            _ if self.is("route", "ferry") || self.is("route", "shuttle_train") => Some("ferry"),
            None if self.is("man_made", "pier") => Some("footway"),
            None if self.is("railway", "platform") => Some("platform"),
            highway => highway,
        }
    }
}

/// `None` for a value that says nothing, such as `unknown`. Of several values, the most generous counts.
fn access(value: &str) -> Option<Access> {
    let one = |value: &str| match value.trim() {
        "yes" | "designated" | "official" | "permissive" | "destination" | "customers" | "discouraged" => {
            Some(Access::Yes)
        }
        "dismount" => Some(Access::Dismount),
        "no" | "private" | "permit" | "residents" | "delivery" | "agricultural" | "forestry" | "military"
        | "emergency" | "psv" | "bus" | "use_sidepath" => Some(Access::No),
        _ => None,
    };
    value.split(';').filter_map(one).min_by_key(|&access| access == Access::No)
}

fn one_way(value: &str) -> Option<[bool; 2]> {
    match value {
        "yes" | "true" | "1" => Some([true, false]),
        "-1" | "reverse" => Some([false, true]),
        "no" | "false" | "0" | "alternating" => Some([true; 2]),
        // Its direction changes with the hour, so no route can count on it.
        "reversible" => Some([false; 2]),
        _ => None,
    }
}
