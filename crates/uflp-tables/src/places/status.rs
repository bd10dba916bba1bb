//! Whether a site is required, excluded or free.

use uflp_core::SiteRule;

use crate::Hint;
use crate::Message;
use crate::headers::{Field, Header};
use crate::message::message;
use crate::numbers::{answer, is_missing};
use crate::wording::quoted;

/// The rule in a cell of the status column, or of a yes-or-no column named `required`, `excluded` or `allowed`.
///
/// "Open", "closed" and "existing" are refused: they may describe today, and not what the plan must do.
pub(super) fn rule(field: Field, text: &str) -> Result<SiteRule, Message> {
    let word = Header::new(text);
    let yes = if field == Field::Required { SiteRule::Required } else { SiteRule::Excluded };
    let expected = match field {
        Field::Allowed => match answer(text) {
            Some(true) => return Ok(SiteRule::Free),
            Some(false) => return Ok(SiteRule::Excluded),
            None => "yes or no",
        },
        _ if is_missing(text) => return Ok(SiteRule::Free),
        Field::Status if word.is("required require mandatory must mustopen forced forceopen forcedopen") => {
            return Ok(SiteRule::Required);
        }
        Field::Status if word.is("excluded exclude forbidden prohibited banned mustclose forceclosed forcedclosed") => {
            return Ok(SiteRule::Excluded);
        }
        Field::Status if word.is("free optional candidate possible potential allowed available consider") => {
            return Ok(SiteRule::Free);
        }
        Field::Status => "required, excluded, optional or a blank",
        _ if answer(text) == Some(true) || word.is(field.name()) => {
            return Ok(yes);
        }
        _ if answer(text) == Some(false) => return Ok(SiteRule::Free),
        _ => "yes, no or a blank",
    };
    let (text, ignore) = (quoted(text), Hint::column("sites", field.name(), ""));
    let today = Hint::column("sites", "current", "HEADER");
    let advice = if word.is("open closed existing current") {
        message![", and with ", today, " it marks today's sites"]
    } else {
        Message::default()
    };
    Err(message!["expected {expected}, found {text}; to ignore the column, pass ", ignore, advice])
}
