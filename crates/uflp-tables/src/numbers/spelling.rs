//! The ways in which one number is written.

use crate::DecimalMark;

/// Signs and codes of money. Any of the signs may follow a country's letters, as in `US$`.
const CURRENCY_SIGNS: &str = "$€£¥￥₹₩₽₺₪₫฿₦₱₴";
const CURRENCY_CODES: &str = "eur euro usd gbp chf cad aud nzd jpy cny rmb inr brl mxn zar sek nok dkk \
    pln czk huf kr kr. fr fr. zł kč ft rs rs. 元 円";
/// A bare `m` or `k` is left out: it may mean millions or thousands.
const UNITS: &str = "km mi miles min mins minutes h kg t";

/// What a cell's text could mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Spelling<'a> {
    /// Its value if the decimal mark is a point.
    pub with_point: Option<f64>,
    /// Its value if the decimal mark is a comma.
    pub with_comma: Option<f64>,
    /// The currency or unit beside it, or nothing.
    pub unit: &'a str,
}

impl<'a> Spelling<'a> {
    /// `None` if the text is no number under either mark.
    pub(crate) fn of(text: &'a str) -> Option<Self> {
        if let Some(plain) = Self::plain(text) {
            return Some(plain);
        }
        // Excel's accounting format shows zero as a dash beside the currency.
        let beside_dash = text.strip_suffix(['-', '–']).or_else(|| text.strip_prefix(['-', '–'])).map(str::trim);
        if let Some(unit) = beside_dash.filter(|unit| is_currency(unit)) {
            return Some(Self { with_point: Some(0.0), with_comma: Some(0.0), unit });
        }
        let (bracketed, text) = match text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Some(inner) => (true, inner.trim()),
            None => (false, text),
        };
        let (outer_minus, text) = without_sign(text);
        let (unit, text) = without_unit(text)?;
        let (inner_minus, digits) = without_sign(text);
        let sign = match [bracketed, outer_minus, inner_minus].iter().filter(|&&minus| minus).count() {
            0 => 1.0,
            1 => -1.0,
            _ => return None,
        };
        let value = |decimal, group| Some(sign * unsigned(digits, decimal, group)?);
        let (with_point, with_comma) = (value('.', ','), value(',', '.'));
        with_point.or(with_comma).map(|_| Self { with_point, with_comma, unit })
    }

    /// The quick way for what programs write, which is nearly every cell of a large table.
    fn plain(text: &'a str) -> Option<Self> {
        let mut points = text.bytes().enumerate().filter(|(_, byte)| !byte.is_ascii_digit());
        let point = match (points.next(), points.next()) {
            (None, _) => None,
            (Some((at, b'.')), None) => Some(at),
            _ => return None,
        };
        let value = text.parse().ok().filter(|value: &f64| value.is_finite())?;
        let with_comma = match point {
            None => Some(value),
            Some(at) if at <= 3 && text.len() == at + 4 => unsigned(text, ',', '.'),
            Some(_) => None,
        };
        Some(Self { with_point: Some(value), with_comma, unit: "" })
    }

    pub(crate) fn under(self, mark: DecimalMark) -> Option<f64> {
        if mark == DecimalMark::Point { self.with_point } else { self.with_comma }
    }

    /// The decimal mark, if the text makes sense under one alone.
    pub(crate) fn proves(self) -> Option<DecimalMark> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    pub(crate) fn is_money(self) -> bool {
        is_currency(self.unit)
    }
}

pub(crate) fn is_number(text: &str) -> bool {
    Spelling::of(text).is_some()
}

fn without_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (true, rest.trim_start()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn is_currency(unit: &str) -> bool {
    let sign =
        unit.trim_start_matches(|letter: char| letter.is_ascii_uppercase() && !matches!(letter, 'K' | 'M' | 'T'));
    sign.chars().count() == 1 && CURRENCY_SIGNS.contains(sign) || is_listed(CURRENCY_CODES, unit)
}

fn is_listed(list: &str, unit: &str) -> bool {
    !unit.is_empty() && list.split(' ').any(|listed| listed.chars().eq(unit.chars().flat_map(char::to_lowercase)))
}

/// Splits off a currency before or after the number, or a unit after it.
fn without_unit(text: &str) -> Option<(&str, &str)> {
    let start = text.find(|letter: char| letter.is_numeric() || matches!(letter, '-' | '−'))?;
    let before = text[..start].trim_end();
    if is_currency(before) {
        return Some((before, &text[start..]));
    }
    if let Some(sign) = before.strip_suffix(['.', ',']).filter(|sign| is_currency(sign)) {
        return Some((sign, &text[sign.len()..]));
    }
    let number = text.trim_end_matches(|letter: char| !letter.is_numeric() && !matches!(letter, '-' | '–'));
    match text[number.len()..].trim_start() {
        after if is_currency(after) || is_listed(UNITS, after) => Some((after, number)),
        _ => Some(("", text)),
    }
}

fn unsigned(text: &str, decimal: char, group: char) -> Option<f64> {
    // Full-width forms, as East Asian keyboards type them, lie at a fixed offset from ASCII.
    let narrow =
        |letter| if ('，'..='９').contains(&letter) { char::from((letter as u32 - 0xfee0) as u8) } else { letter };
    let text: String = text.chars().map(narrow).collect();
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    // "1.200,-" is a round sum of money.
    let fraction = if matches!(fraction, "-" | "--" | "–") { "" } else { fraction };
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<&str> = whole.split([group, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    let well_grouped = match groups.as_slice() {
        [first, middle @ .., last] => {
            let all_of = |size| middle.iter().all(|part| part.len() == size);
            // Indian usage is 12,34,567.
            let sizes_fit = all_of(3) && first.len() <= 3 || group == ',' && all_of(2) && first.len() <= 2;
            sizes_fit && last.len() == 3 && !first.is_empty() && !first.starts_with('0') && !text.contains(['e', 'E'])
        }
        _ => true,
    };
    if !(well_grouped && groups.iter().all(|part| is_digits(part)) && is_digits(fraction)) {
        return None;
    }
    format!("{}.{fraction}e{exponent}", groups.concat()).parse().ok().filter(|value: &f64| value.is_finite())
}

/// Degrees, with the decimal mark that they show: `-3.5`, `3,5° W` or `3°30'00"W`. `sides` is as `['E', 'W']`.
pub(crate) fn angle(text: &str, sides: [char; 2]) -> Option<(f64, Option<DecimalMark>)> {
    // The quick way, for nearly every cell of a large table.
    if text.bytes().all(|byte| byte.is_ascii_digit() || matches!(byte, b'.' | b'-')) {
        let degrees = text.parse().ok().filter(|value: &f64| value.is_finite())?;
        return Some((degrees, text.contains('.').then_some(DecimalMark::Point)));
    }
    let upper = text.to_uppercase();
    let side = sides.into_iter().find(|&side| upper.starts_with(side) || upper.ends_with(side));
    let (minus, unsigned_text) = without_sign(side.map_or(&*upper, |side| upper.trim_matches(side)).trim());
    let parts: Vec<&str> = unsigned_text
        .split(['°', 'º', '\'', '"', '′', '″', '’', '”'])
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .collect();
    if minus && side.is_some() || parts.is_empty() || parts.len() > 3 || parts.len() > 1 && !text.contains(['°', 'º'])
    {
        return None;
    }
    let mark =
        [('.', DecimalMark::Point), (',', DecimalMark::Comma)].into_iter().find(|&(sign, _)| text.contains(sign));
    let mut degrees = 0.0;
    for (index, (part, per_degree)) in parts.iter().zip([1.0, 60.0, 3600.0]).enumerate() {
        let value = unsigned(part, mark.map_or('.', |(sign, _)| sign), ' ')?;
        degrees += Some(value).filter(|&value| index == 0 || value <= 60.0)? / per_degree;
    }
    Some((if minus || side == Some(sides[1]) { -degrees } else { degrees }, mark.map(|(_, mark)| mark)))
}

/// What a cell without a value says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Absence {
    /// Nothing, or a dash.
    Blank,
    /// That the value is not known.
    Unknown,
    /// That there is no route.
    Unreachable,
}

impl Absence {
    pub(crate) fn of(text: &str) -> Option<Self> {
        const WORDS: [(Absence, &[&str]); 3] = [
            (Absence::Blank, &["", "-", "–"]),
            (Absence::Unknown, &["nan", "-nan", "na", "<na>", "n/a", "#n/a", "#nv", "none"]),
            (Absence::Unreachable, &["null", "<null>", "\\n", "inf", "infinity", "∞"]),
        ];
        let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        WORDS.iter().find(|(_, words)| is_among(words)).map(|&(absence, _)| absence)
    }
}

/// Whether the text is one of the ways in which programs say that there is no value.
pub(crate) fn is_missing(text: &str) -> bool {
    Absence::of(text).is_some()
}

/// Whether the text says that the value is not there, as opposed to infinite.
pub(crate) fn is_blank(text: &str) -> bool {
    is_missing(text) && !["inf", "infinity", "∞"].iter().any(|word| word.eq_ignore_ascii_case(text))
}
