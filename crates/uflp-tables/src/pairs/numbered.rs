//! Pair tables that go by the row numbers of the places, as a matrix from numpy or pandas does.

use foldhash::HashSet;

use super::ids::Ids;
use super::outline::Outline;
use super::shape::ask_for_origins;
use super::sides::Side;
use super::values::Values;
use super::{PairList, Setup, read_by_id};
use crate::error::{ErrorKind, Result};
use crate::headers::Field;
use crate::message::message;
use crate::note::Notes;
use crate::wording::quoted;
use crate::{Hint, Origin, Place, Role};

/// How the labels of one side stand for a list of places.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Labels {
    Ids,
    /// The first place has this number.
    RowNumbers(usize),
}

impl Labels {
    fn of(side: &Side, places: &[Place]) -> Option<Self> {
        let ids: HashSet<&str> = places.iter().map(|place| place.id.as_str()).collect();
        let is_own_numbering = || side.labels.iter().eq(places.iter().map(|place| &place.id));
        if side.labels.iter().all(|label| ids.contains(label.as_str())) && (!side.is_positional || is_own_numbering()) {
            return Some(Self::Ids);
        }
        // Only a full count shows that the numbers are these rows', and where they start.
        let numbers: Vec<usize> = side.labels.iter().map(|label| label.parse().ok()).collect::<Option<_>>()?;
        let (&least, &most) = (numbers.iter().min()?, numbers.iter().max()?);
        (least <= 1 && numbers.len() == places.len() && most - least + 1 == places.len())
            .then_some(Self::RowNumbers(least))
    }
}

/// Each way round in which the table fits the places, with how its labels then stand for the sites and the customers.
fn fits(outline: &Outline, setup: &Setup<'_>) -> Vec<(Origin, [Labels; 2])> {
    let fit = |origin| {
        let [first, second] = &outline.sides;
        let [sites, customers] = if origin == Origin::Sites { [first, second] } else { [second, first] };
        let labels = [Labels::of(sites, setup.places[0])?, Labels::of(customers, setup.places[1])?];
        outline.origin.is_none_or(|stated| stated == origin).then_some((origin, labels))
    };
    [Origin::Sites, Origin::Customers].into_iter().filter_map(fit).collect()
}

/// Whether the table's labels are the ids of the places. Those that are made up are, if the places are numbered alike.
pub(super) fn goes_by_ids(outline: &Outline, setup: &Setup<'_>) -> bool {
    fits(outline, setup).iter().any(|(_, labels)| *labels == [Labels::Ids; 2])
}

/// Reads the table by row numbers. `None` if it does not go by them.
pub(super) fn read(
    outline: &Outline,
    setup: &Setup<'_>,
    matrix: &mut Values,
    notes: &mut Notes<'_>,
) -> Option<Result<PairList>> {
    if goes_by_ids(outline, setup) {
        return None;
    }
    let file = outline.shaped.table.location();
    let (origin, labels) = match *fits(outline, setup) {
        [(origin, labels)] => (Some(origin), labels),
        // The values may be the same both ways round, which the reading checks.
        [(_, labels), (_, other)] if labels == other && labels[0] == labels[1] => (None, labels),
        [_, _] => {
            let message =
                message!["the table goes by row numbers, and fits both ways round; ", ask_for_origins("rows")];
            return Some(Err(file.error(ErrorKind::Ambiguous, message)));
        }
        _ if outline.sides.iter().any(|side| side.is_positional) => {
            let ([rows, columns], [sites, customers]) =
                (outline.sides.each_ref().map(|it| it.labels.len()), setup.places.map(<[_]>::len));
            let message = format!(
                "the table has no ids for its rows, and its {rows} rows and {columns} columns do not match the {sites} \
                 sites and {customers} customers"
            );
            return Some(Err(file.error(ErrorKind::Value, message)));
        }
        _ => return None,
    };
    let mut renamed = setup.places.map(<[Place]>::to_vec);
    for (index, (role, noun)) in [(Role::Sites, "site"), (Role::Customers, "customer")].into_iter().enumerate() {
        let Labels::RowNumbers(first) = labels[index] else { continue };
        if let Some(advice) = setup.rival_numberings[index].clone() {
            return Some(Err(file.error(ErrorKind::Ambiguous, message!["the {noun}s go by numbers here; ", advice])));
        }
        let example = quoted(&renamed[index][0].id);
        let reading = format!("the {noun}s are matched by the order of their rows, so that {first} is {example}");
        if setup.request.column(role, Field::Id) == Some("") {
            notes.tell(file.says(reading));
        } else {
            let flag = Hint::column(setup.request.name_of(role), "id", "");
            notes.warn_at(&file, message![reading, "; ", flag, " confirms that"]);
        }
        renamed[index].iter_mut().zip(first..).for_each(|(place, number)| place.id = number.to_string());
    }
    let ids = Ids::new([&renamed[0], &renamed[1]], [&[], &[]]);
    Some(read_by_id(&outline.shaped, Some(outline), origin, &ids, setup, matrix, notes))
}
