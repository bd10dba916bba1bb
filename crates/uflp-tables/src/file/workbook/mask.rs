//! Number formats that make a code of a whole number by setting text among its digits, such as `00000-0000` or `"S"000`.

use std::rc::Rc;

/// Stands for a digit in a pattern.
const DIGIT: char = '\0';
const MAX_PATTERN_BYTES: usize = 60;

#[derive(Clone)]
pub(super) struct Mask {
    /// The greatest number for which another pattern holds, and that pattern.
    short: Option<(f64, Rc<str>)>,
    pattern: Rc<str>,
}

impl Mask {
    /// From Excel's code, which may have one condition, as in `[<=99999]00000;00000-0000`.
    pub(super) fn of_code(code: &str) -> Option<Self> {
        let Some(conditional) = code.strip_prefix("[<") else {
            // Further sections are for negative numbers, zero and text.
            return Some(Self { short: None, pattern: pattern(code.split(';').next()?)? });
        };
        let (limit, sections) = conditional.split_once(']')?;
        let limit = match limit.strip_prefix('=') {
            Some(limit) => limit.parse().ok()?,
            None => limit.parse::<f64>().ok()?.ceil() - 1.0,
        };
        let mut sections = sections.split(';').map(pattern);
        Some(Self { short: Some((limit, sections.next()??)), pattern: sections.next()?? })
    }

    /// From the text that a cell shows, if that is its value as a code: with a leading zero, a letter before it or a
    /// hyphen in it.
    pub(super) fn of_shown(shown: &str, value: f64) -> Option<Self> {
        let digits: String = shown.chars().filter(char::is_ascii_digit).collect();
        let is_padded = digits.len() > 1 && digits.starts_with('0');
        let is_code = is_padded || shown.starts_with(char::is_alphabetic) || shown.contains('-');
        if !is_code || shown.contains(['.', ',']) || digits.parse() != Ok(value) || shown.len() > MAX_PATTERN_BYTES {
            return None;
        }
        let pattern: String = shown.chars().map(|it| if it.is_ascii_digit() { DIGIT } else { it }).collect();
        Some(Self { short: None, pattern: pattern.into() })
    }

    /// `None` unless the number is whole and not negative. Digits too many stand at the first place for one.
    pub(super) fn show(&self, number: f64) -> Option<String> {
        if number < 0.0 || number.fract() != 0.0 {
            return None;
        }
        let pattern = match &self.short {
            Some((limit, short)) if number <= *limit => short,
            _ => &self.pattern,
        };
        let mut places = pattern.matches(DIGIT).count();
        let digits = format!("{:0places$}", number.abs());
        let (mut rest, mut shown) = (digits.as_str(), String::new());
        for letter in pattern.chars() {
            if letter == DIGIT {
                places -= 1;
                let (written, after) = rest.split_at(rest.len() - places);
                shown.push_str(written);
                rest = after;
            } else {
                shown.push(letter);
            }
        }
        Some(shown)
    }
}

/// One section of a code, if it has nothing but text and two zeros or more. With one zero it is an amount and its unit.
fn pattern(section: &str) -> Option<Rc<str>> {
    let (mut pattern, mut letters) = (String::new(), section.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '0' => pattern.push(DIGIT),
            '"' => pattern.extend(letters.by_ref().take_while(|&letter| letter != '"')),
            '\\' => pattern.push(letters.next()?),
            '-' | ' ' | '(' | ')' => pattern.push(letter),
            _ => return None,
        }
    }
    (pattern.matches(DIGIT).count() > 1 && pattern.len() <= MAX_PATTERN_BYTES).then(|| pattern.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_shown_as_a_spreadsheet_shows_it() {
        let zip = r"[<=99999]00000;00000\-0000";
        for (code, number, shown) in [
            ("00000-0000", 21_340_001.0, Some("02134-0001")),
            (r#""S"000"#, 77.0, Some("S077")),
            (r"\S000;@", 12_345.0, Some("S12345")),
            (zip, 501.0, Some("00501")),
            (zip, 21_340_001.0, Some("02134-0001")),
            (r#""S"000"#, 7.5, None),
            (r#"0" km""#, 7.0, None),
            ("#,##0", 7.0, None),
            ("00%", 7.0, None),
        ] {
            assert_eq!(Mask::of_code(code).and_then(|mask| mask.show(number)).as_deref(), shown, "{code}");
        }
        for (shown, value, is_code) in
            [("02134-0001", 21_340_001.0, true), ("S177", 177.0, true), ("12 km", 12.0, false), ("-12", -12.0, false)]
        {
            let again = Mask::of_shown(shown, value).and_then(|mask| mask.show(value));
            assert_eq!(again.as_deref(), is_code.then_some(shown));
        }
    }
}
