//! The fields of each table, and the headers under which people keep them.

mod derived;
mod labels;
mod pairs;
mod words;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub(crate) use self::derived::Derived;
pub(crate) use self::labels::Label;
pub(crate) use self::pairs::{COVERS, FROM_WORDS, LENGTHS, TIMES, TO_WORDS, names_labels, names_measure};
pub(crate) use self::words::{MEAN_WORDS, STATISTIC_WORDS, TOTAL_WORDS, is_year};
use crate::Role;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Id,
    Name,
    FixedCost,
    Capacity,
    Status,
    Required,
    Excluded,
    Allowed,
    Current,
    UnitCost,
    Radius,
    MinLoad,
    Demand,
    Latitude,
    Longitude,
    X,
    Y,
    Site,
    Customer,
    Value,
    From,
    To,
    Speed,
    OneWay,
    Class,
}

const SITE_WORDS: &str = "site facility warehouse depot candidate plant hub dc clinic hospital school station centre \
    center supplier standort lager";
const CUSTOMER_WORDS: &str = "customer client cust demandpoint demandnode consumer kunde cliente";
const SHOP_WORDS: &str = "store shop outlet branch location filiale";
const NUMBER_WORDS: &str = "id code no nr num nbr number nummer key ref";
const PLACE_WORDS: &str = "location place point node store shop zone area town city village municipality county \
    district tract ort stadt ville";
const QUANTITY_WORDS: &str = "weight quantity qty volume orders units population pop menge einwohner quantite \
    quantites cantidad quantita hoeveelheid quantidade";
/// These often stand beside one of the words above, which then is the demand.
const LESSER_QUANTITY_WORDS: &str = "anzahl gewicht absatz volumen poids besoin besoins habitants peso poblacion \
    habitantes popolazione abitanti aantal inwoners";
/// Words that qualify a header without changing what it is.
const UNIT_WORDS: &str = "eur euro euros usd gbp chf cad aud inr dollars keur k 000 in per p a pa year yr annual \
    yearly month monthly week weekly day daily deg degrees dd decimal wgs84 wgs 84 t kg tons tonnes pallets m km";

impl Field {
    /// Those that give a site its rule.
    pub(crate) const RULES: [Self; 4] = [Self::Status, Self::Required, Self::Excluded, Self::Allowed];

    /// In the order in which they claim columns.
    pub(crate) fn of(role: Role) -> &'static [Self] {
        use Field::*;
        match role {
            Role::Sites | Role::Existing => &[
                FixedCost, Status, Required, Excluded, Allowed, Latitude, Longitude, X, Y, Capacity, Current, Id, Name,
                UnitCost, Radius, MinLoad,
            ],
            Role::Customers => &[Demand, Latitude, Longitude, X, Y, Id, Name],
            Role::Pairs => &[Site, Customer, Value],
            Role::Roads => &[From, To, Value, Speed, OneWay, Class],
        }
    }

    pub(crate) fn is_axis(self) -> bool {
        matches!(self, Self::X | Self::Y | Self::Latitude | Self::Longitude)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Name => "name",
            Self::FixedCost => "fixed_cost",
            Self::Capacity => "capacity",
            Self::Status => "status",
            Self::Required => "required",
            Self::Excluded => "excluded",
            Self::Allowed => "allowed",
            Self::Current => "current",
            Self::UnitCost => "unit_cost",
            Self::Radius => "radius",
            Self::MinLoad => "min_load",
            Self::Demand => "demand",
            Self::Latitude => "lat",
            Self::Longitude => "lon",
            Self::X => "x",
            Self::Y => "y",
            Self::Site => "site",
            Self::Customer => "customer",
            Self::Value => "value",
            Self::From => "from",
            Self::To => "to",
            Self::Speed => "speed",
            Self::OneWay => "oneway",
            Self::Class => "class",
        }
    }

    /// A field goes by its name or by any of its usual headers.
    pub(crate) fn named(role: Role, name: &str) -> Option<Self> {
        let (header, fields) = (Header::new(name), Self::of(role).iter().copied());
        let exact = fields.clone().find(|field| field.name() == name);
        let is_value = matches!(role, Role::Pairs | Role::Roads) && header.is("distance cost time length");
        exact
            .or(is_value.then_some(Self::Value))
            .or_else(|| fields.clone().find(|&field| header.rank(role, field) == Some(0)))
    }
}

/// A header reduced to what matters: no case, accents, punctuation or bracketed unit.
#[derive(Clone)]
pub(crate) struct Header {
    words: Vec<String>,
    /// The words split further, where a capital or a digit starts: `TotalPop2020` has three.
    parts: Vec<String>,
    joined: String,
    without_units: String,
    /// In lower case, with brackets and signs.
    whole: String,
}

impl Header {
    pub(crate) fn new(text: &str) -> Self {
        let mut depth = 0_u32;
        let outside_brackets = |&letter: &char| {
            let inside = depth > 0;
            depth = match letter {
                '(' | '[' => depth + 1,
                ')' | ']' => depth.saturating_sub(1),
                _ => depth,
            };
            !inside
        };
        let letters =
            text.chars().take(100).filter(outside_brackets).nfkd().filter(|&letter| !is_combining_mark(letter));
        let letters: String = letters.collect();
        let plain: String = letters.chars().flat_map(char::to_lowercase).collect();
        let words: Vec<String> = plain
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(Into::into)
            .collect();
        let without_units = words.iter().filter(|word| !among(UNIT_WORDS, word)).map(String::as_str).collect();
        let whole = text.chars().take(100).flat_map(char::to_lowercase).collect();
        Self { joined: words.concat(), parts: words::parts(&letters), without_units, words, whole }
    }

    /// Whether the header is one of the space-separated `spellings`.
    pub(crate) fn is(&self, spellings: &str) -> bool {
        among(spellings, &self.joined) || among(spellings, &self.without_units)
    }

    pub(crate) fn has(&self, words: &str) -> bool {
        self.words.iter().any(|word| among(words, word))
    }

    /// Whether the header is one of `stems` followed by one of `endings`, or the other way round.
    pub(crate) fn joins(&self, stems: &str, endings: &str) -> bool {
        let is_joined = |text: &str, ending| {
            text.strip_suffix(ending).into_iter().chain(text.strip_prefix(ending)).any(|stem| among(stems, stem))
        };
        endings.split(' ').any(|ending| is_joined(&self.joined, ending) || is_joined(&self.without_units, ending))
    }

    /// How surely this header means `field`: 0 is surest. The value of a pair table is ranked where it is read.
    pub(crate) fn rank(&self, role: Role, field: Field) -> Option<usize> {
        let is_label = || self.has("id name point node code type zone");
        let own_words = if role == Role::Sites || field == Field::Site { SITE_WORDS } else { CUSTOMER_WORDS };
        let is_own = || self.is(own_words) || self.joins(own_words, "s");
        let tiers: &[bool] = match field {
            Field::FixedCost if self.derived().is_some() => &[],
            // Shares of the demand still weigh the customers rightly, so they serve where nothing else does.
            Field::Demand if self.derived().is_some() => &[
                false,
                false,
                false,
                false,
                self.derived() == Some(Derived::Share) && self.has("demand weight volume population"),
            ],
            Field::Id => &[
                self.is("id identifier"),
                self.joins(own_words, NUMBER_WORDS),
                is_own(),
                self.joins(PLACE_WORDS, "id code") || self.joins(SHOP_WORDS, NUMBER_WORDS) || self.is("code key geoid"),
                self.is("name") || self.joins(own_words, "name"),
                self.is(PLACE_WORDS) || self.joins(PLACE_WORDS, "name") || self.is("label nom nombre"),
                self.is("zip zipcode postcode postalcode plz fips")
                    || self.is(SHOP_WORDS)
                    || self.has("id")
                    || self.joins(SITE_WORDS, "id"),
                self.is("fid oid objectid no nr"),
            ],
            Field::Name => &[self.is("name") || self.joins(own_words, "name"), self.is("label town city")],
            Field::FixedCost => &[
                self.is("fixedcost fixedcosts fixcost fixcosts fixkosten coutfixe coutsfixes costofijo costefijo \
                    costofisso costifissi vastekosten"),
                self.joins("opening open setup site facility", "cost costs")
                    || self.is("fixed fixedcharge")
                    || self.has("fixed") && self.has("cost costs"),
                self.is("cost costs kosten cout"),
            ],
            Field::Capacity => &[
                self.is("capacity capacities cap maxcapacity maximumcapacity maxcap maxthroughput supply kapazitat capacite \
                    capacidad capacita capaciteit"),
                self.mentions_capacity() && self.derived().is_none() && !self.has_part("cost costs min minimum used"),
            ],
            Field::Status => &[self.is("status rule statut") || self.joins(SITE_WORDS, "status")],
            Field::Required => {
                &[self
                    .is("required mandatory mustopen isrequired forceopen forcedopen mustbeopen muststayopen keepopen")]
            }
            Field::Excluded => {
                &[self.is("excluded exclude forbidden isexcluded mustclose forceclose forceclosed forcedclosed")]
            }
            Field::Allowed => &[self.is("allowed available include included eligible")],
            Field::Current => &[self.is("current iscurrent currentlyopen currentsite opentoday opennow today existing isexisting existingsite")],
            Field::Demand => &[
                self.is("demand demands bedarf nachfrage demande demanda domanda vraag"),
                self.has("demand") && !is_label(),
                self.is(QUANTITY_WORDS),
                self.is(LESSER_QUANTITY_WORDS) || self.without_units.is_empty() && self.has("pallets tonnes tons"),
            ],
            Field::Latitude => &[
                self.is("lat latitude breitengrad breite latitud"),
                self.has("lat latitude") || self.is("intptlat"),
                self.has_part("lat lats latitude latitudes lattitude latitudine enlem"),
            ],
            Field::Longitude => &[
                self.is("lon long lng longitude langengrad laengengrad lange longitud"),
                self.has("lon lng longitude")
                    || self.is("intptlon intptlong")
                    || self.words.last().is_some_and(|last| last == "long"),
                self.has_part("lon lons lng lngs longs longitude longitudes longtitude longitudine boylam")
                    || self.parts.last().is_some_and(|last| last == "long"),
            ],
            Field::X => &[self.is("x easting") || self.joins("x", "coord coordinate point pos utm centroid"), self.names_axis("x eastings easting")],
            Field::Y => &[self.is("y northing") || self.joins("y", "coord coordinate point pos utm centroid"), self.names_axis("y northings northing")],
            Field::Site | Field::Customer => {
                &[self.joins(own_words, NUMBER_WORDS), is_own(), self.joins(own_words, "name")]
            }
            Field::From => &self.names_end("from source src start origin orig init tail von", "u a f", '1'),
            Field::To => &self.names_end("to target dst dest end destination term head nach", "v b t", '2'),
            Field::Speed => &[
                self.is("speed kph kmh mph") || self.joins("speed", "kph kmh h mph free freeflow avg average"),
                self.joins("max maxspeed speedlimit limit", "speed kph kmh mph"),
            ],
            Field::OneWay => &[self.is("oneway isoneway"), self.is("direction dir dirtravel traveldir traveldirection")],
            Field::Class => &[self.is("highway fclass")],
            // These are read only from a column that is chosen.
            Field::UnitCost | Field::Radius | Field::MinLoad | Field::Value => &[],
        };
        tiers.iter().position(|&matches| matches)
    }

    /// Whether the header names one end of a link: plainly, as `from` and `init_node` do, or as `u` and `node1` do.
    fn names_end(&self, words: &str, letters: &str, digit: char) -> [bool; 2] {
        let is_numbered = self.joined.strip_suffix(digit).is_some_and(|stem| among("node n id vertex", stem));
        [
            self.is(words) || self.joins(words, "id node nodeid junction vertex"),
            among(letters, &self.joined) || self.joins(letters, "node nodeid") || is_numbered,
        ]
    }

    /// Whether the header is of the kind of `Pharmacy No`, whatever it numbers.
    pub(crate) fn numbers_something(&self) -> bool {
        self.words.len() > 1 && self.has(NUMBER_WORDS) && !self.has("of phone tel house row")
    }

    /// Whether the header plainly says that its column holds the ids of places, or of one end of a pair.
    pub(crate) fn names_ids(&self) -> bool {
        let is_id = |role| self.rank(role, Field::Id).is_some_and(|rank| rank <= 3);
        let is_end = |words| self.joined.len() > 2 && self.is(words) || self.joins(words, "id oid name code");
        is_id(Role::Sites) || is_id(Role::Customers) || is_end(FROM_WORDS) || is_end(TO_WORDS) || self.is("to")
    }

    pub(crate) fn parts(&self) -> &[String] {
        &self.parts
    }

    pub(crate) fn is_total(&self) -> bool {
        TOTAL_WORDS.iter().any(|word| self.is(word))
    }
}

fn among(words: &str, word: &str) -> bool {
    // Every cell of a table's first rows is tried as a header, and the search for a substring turns most away quickly.
    !word.is_empty() && words.contains(word) && words.split(' ').any(|listed| listed == word)
}

/// Whether a sheet's name says that it holds the table.
pub(crate) fn names_table(sheet: &str, role: Role) -> bool {
    let nouns = match role {
        Role::Sites | Role::Existing => SITE_WORDS,
        Role::Customers => CUSTOMER_WORDS,
        Role::Pairs => "distance cost matrix pair od time",
        Role::Roads => "road street link edge arc line network",
    };
    let names = |word: &String| {
        among(nouns, word)
            || among(nouns, word.trim_end_matches(['s', 'e', 'n']))
            || among(nouns, word.trim_end_matches('s'))
    };
    let header = Header::new(sheet);
    header.words.iter().any(names)
        || role == Role::Sites && header.has("facilities")
        || role == Role::Customers && header.has("demand")
}
