//! Yes and no.

use crate::headers::Header;

/// What a cell says, if that is yes or no.
pub(crate) fn answer(text: &str) -> Option<bool> {
    // The quick way, for nearly every cell of a large table.
    match text {
        "1" | "1.0" => return Some(true),
        "0" | "0.0" => return Some(false),
        _ => {}
    }
    let word = Header::new(text);
    if word.is("yes y true x ja oui si wahr") {
        Some(true)
    } else {
        word.is("no n false nein non nee falsch").then_some(false)
    }
}
