//! The values of `maxspeed` and `duration`.

const KM_PER_MILE: f64 = 1.609_344;
const KM_PER_NAUTICAL_MILE: f64 = 1.852;

/// The km/h of a value of `maxspeed`, such as `50`, `30 mph` or `DE:urban`, or the lowest of several. `None` for one that
/// states no limit, such as `none` or `signals`.
pub fn speed_limit(value: &str) -> Option<f64> {
    value.split([';', '|']).filter_map(|one| single_limit(one.trim())).reduce(f64::min)
}

fn single_limit(value: &str) -> Option<f64> {
    let (number, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
    let per_unit = match unit {
        "" | "km/h" | "kmh" | "kph" => 1.0,
        "mph" => KM_PER_MILE,
        "knots" => KM_PER_NAUTICAL_MILE,
        _ => return implied_limit(value),
    };
    Some(number.trim().parse::<f64>().ok()? * per_unit).filter(|speed| (1.0..=1000.0).contains(speed))
}

/// A kind of road in a country stands for its legal limit, which is taken as the usual one of that kind.
pub(super) fn implied_limit(value: &str) -> Option<f64> {
    let (country, kind) = value.split_once(':').unwrap_or(("", value));
    let per_unit = if matches!(country, "GB" | "UK" | "US") { KM_PER_MILE } else { 1.0 };
    match kind {
        "walk" | "living_street" => Some(7.0),
        "bicycle_road" => Some(30.0),
        "urban" | "nsl_restricted" => Some(50.0),
        "rural" => Some(90.0),
        "nsl_single" => Some(60.0 * KM_PER_MILE),
        "nsl_dual" => Some(70.0 * KM_PER_MILE),
        _ => {
            // A zone is written `DE:zone30`, `DE:zone:30` or `DE:30`.
            let number = kind.strip_prefix("zone").or((country.len() == 2).then_some(kind))?;
            let limit: u8 = number.trim_start_matches(':').parse().ok().filter(|&limit| limit > 0)?;
            Some(f64::from(limit) * per_unit)
        }
    }
}

/// The minutes of a value of `duration`: `mm`, `hh:mm`, `hh:mm:ss`, or ISO 8601 as in `PT1H30M`.
pub(super) fn minutes(value: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
    let minutes = match (value.strip_prefix("PT"), &value.split(':').collect::<Vec<_>>()[..]) {
        (Some(parts), _) => {
            let part = |part: &str| {
                let mut units = [('H', 60.0), ('M', 1.0), ('S', 1.0 / 60.0)].into_iter();
                units.find_map(|(unit, minutes)| Some(number(part.strip_suffix(unit)?)? * minutes))
            };
            parts.split_inclusive(['H', 'M', 'S']).map(part).sum::<Option<f64>>()?
        }
        (_, [minutes]) => number(minutes)?,
        (_, [hours, minutes]) => 60.0 * number(hours)? + number(minutes)?,
        (_, [hours, minutes, seconds]) => 60.0 * number(hours)? + number(minutes)? + number(seconds)? / 60.0,
        _ => return None,
    };
    (minutes > 0.0 && minutes < 1e5).then_some(minutes)
}
