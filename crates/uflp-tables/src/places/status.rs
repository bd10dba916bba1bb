//! Whether a site is required, excluded or free.

use uflp_core::SiteRule;

use crate::headers::{Field, Header};
use crate::note::quoted;
use crate::numbers::is_missing;

/// The rule in a cell of the status column, or of a yes-or-no column named `required` or `excluded`.
///
/// "Open", "closed" and "existing" are refused: they may describe today, and not what the plan must do.
pub(super) fn rule(field: Field, text: &str) -> Result<SiteRule, String> {
    let word = Header::new(text);
    let yes = if field == Field::Required { SiteRule::Required } else { SiteRule::Excluded };
    let expected = match field {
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
        _ if matches!(text, "1" | "1.0") || word.is("yes y true x ja oui wahr") || word.is(field.name()) => {
            return Ok(yes);
        }
        _ if matches!(text, "0" | "0.0") || word.is("no n false nein non falsch") => return Ok(SiteRule::Free),
        _ => "yes, no or a blank",
    };
    Err(format!(
        "expected {expected}, found {}; to ignore the column, pass --column sites.{}=",
        quoted(text),
        field.name()
    ))
}
