//! Looking up the ids of a pair table.

use foldhash::HashMap;

use crate::Hint;
use crate::Message;
use crate::Place;
use crate::file::composed;
use crate::message::message;
use crate::wording::quoted;

/// Stands for the index of a place that the request leaves out.
pub(super) const LEFT_OUT: u32 = u32::MAX;

/// What an id stands for. One place may be both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Known {
    pub site: Option<u32>,
    pub customer: Option<u32>,
}

pub(super) struct Ids<'a> {
    pub sites: &'a [Place],
    pub customers: &'a [Place],
    known: HashMap<&'a str, Known>,
}

impl<'a> Ids<'a> {
    /// `left_out` are the ids of the sites, and of the customers, that the request leaves out.
    pub(super) fn new([sites, customers]: [&'a [Place]; 2], left_out: [&'a [String]; 2]) -> Self {
        let mut known = HashMap::<&str, Known>::default();
        left_out[0].iter().for_each(|id| known.entry(id).or_default().site = Some(LEFT_OUT));
        left_out[1].iter().for_each(|id| known.entry(id).or_default().customer = Some(LEFT_OUT));
        for (index, site) in (0..).zip(sites) {
            known.entry(&site.id).or_default().site = Some(index);
        }
        for (index, customer) in (0..).zip(customers) {
            known.entry(&customer.id).or_default().customer = Some(index);
        }
        Self { sites, customers, known }
    }

    pub(super) fn get(&self, text: &str) -> Option<Known> {
        self.known.get(text).or_else(|| self.known.get(&*composed(text))).copied()
    }

    pub(super) fn contains(&self, text: &str) -> bool {
        self.get(text).is_some()
    }

    /// The site and the customer of each id that is both.
    pub(super) fn shared(&self) -> impl Iterator<Item = (usize, usize)> {
        let customer_of = |site: &Place| Some(self.get(&site.id)?.customer.filter(|&it| it != LEFT_OUT)? as usize);
        self.sites.iter().enumerate().filter_map(move |(index, site)| Some((index, customer_of(site)?)))
    }

    fn places(&self) -> impl Iterator<Item = &'a Place> {
        self.sites.iter().chain(self.customers)
    }

    /// A place whose id is `text` but for its case, or as a number.
    pub(super) fn lookalike(&self, text: &str) -> Option<&'a Place> {
        let (lower, number) = (text.to_lowercase(), text.parse::<f64>().ok());
        self.places()
            .find(|place| place.id.to_lowercase() == lower || number.is_some() && place.id.parse().ok() == number)
    }

    /// Says that `text` is unknown, and what it may have been before a spreadsheet or a typist changed it.
    /// `other_ids` is the advice on another column of the places that holds it.
    pub(super) fn explain_unknown(&self, text: &str, other_ids: Option<Message>) -> Message {
        if text.is_empty() {
            return message![
                "the id is blank; fill it in, or leave such values out with ",
                Hint::new("skip_unknown_ids")
            ];
        }
        let hint = if let Some(place) = self.lookalike(text) {
            let other_ids = other_ids.map(|advice| message!["; ", advice]).unwrap_or_default();
            message!["ids are compared as text, so it is not ", quoted(&place.id), other_ids]
        } else if let Some(advice) = other_ids {
            message![advice, ", and if it is no place, ", Hint::new("skip_unknown_ids")]
        } else if let Some(place) = self.places().filter(|it| is_part(&it.id, text)).max_by_key(|it| it.id.len()) {
            let (id, skip) = (quoted(&place.id), Hint::new("skip_unknown_ids"));
            message!["if it means {id}, spell the ids alike in both tables, and if it is no place, pass ", skip]
        } else {
            message!["correct it, or pass ", Hint::new("skip_unknown_ids")]
        };
        message![quoted(text), " is neither a site nor a customer; ", hint]
    }
}

/// Whether one text is the other with a word before or after it, as `to_K1` is to `K1`.
fn is_part(one: &str, other: &str) -> bool {
    let (short, long) = if one.len() < other.len() { (one, other) } else { (other, one) };
    let is_joint = |[left, right]: [Option<char>; 2]| {
        left.zip(right).is_some_and(|(left, right)| {
            !(left.is_alphabetic() && right.is_alphabetic() || left.is_numeric() && right.is_numeric())
        })
    };
    let has_word = |rest: &&str| rest.contains(char::is_alphabetic);
    long.strip_suffix(short).filter(has_word).is_some_and(|rest| is_joint([rest.chars().last(), short.chars().next()]))
        || long
            .strip_prefix(short)
            .filter(has_word)
            .is_some_and(|rest| is_joint([short.chars().last(), rest.chars().next()]))
}
