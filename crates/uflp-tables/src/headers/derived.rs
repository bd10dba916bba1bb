//! Headers that mention an amount and hold something else: a rate, a share or a rank.

use super::{Header, among};

/// Periods are left out, since a cost per year is still a fixed cost.
const GOODS: &str = "unit units pallet pallets item piece pc case box parcel order kg lb t ton tonne tonnes stk stück \
    palette unité unidad";
const OTHER_DIVISORS: &str = "km kilometre kilometer mile mi tkm trip tour stop drop delivery load truck m2 m² m3 m³ \
    km2 km² sqm sqft sq square capita head person";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Derived {
    /// A cost for each unit of demand.
    PerUnit,
    /// A part of the whole.
    Share,
    /// Any other rate, or a ratio or a rank.
    Other,
}

impl Header {
    pub(crate) fn derived(&self) -> Option<Derived> {
        let spaced = self.whole.replace('/', " / ");
        let words: Vec<&str> =
            spaced.split(|sign: char| !sign.is_alphanumeric() && sign != '/').filter(|word| !word.is_empty()).collect();
        let has = |list| words.iter().any(|word| among(list, word));
        let is_money = has("cost costs price kosten preis coût cout coste costo");
        // "Distance / km" and "Demand / t" only state their unit.
        let divides = |word: &str| among("per pro je par por", word) || word == "/" && is_money;
        let is_per = |list| words.windows(2).any(|two| divides(two[0]) && among(list, two[1]));
        let is_hourly = words.windows(3).any(|three| {
            (is_money || among("km mi miles m", three[0])) && among("/ per", three[1]) && among("h hr hour s", three[2])
        });
        let is_trip = is_per("trip tour delivery") && !is_money && has("distance km miles time minutes");
        if is_hourly
            || is_per(OTHER_DIVISORS) && !is_trip
            || has("growth change rank ranking ratio index factor density score class speed kmh kph mph")
        {
            Some(Derived::Other)
        } else if is_money && (is_per(GOODS) || self.has("unit variable")) {
            Some(Derived::PerUnit)
        } else if is_per("order") {
            Some(Derived::Other)
        } else {
            // "Cost incl. 19% VAT" is still a cost.
            let is_percent =
                self.whole.match_indices('%').any(|(at, _)| !self.whole[..at].trim_end().ends_with(char::is_numeric));
            (is_percent || has("share percent percentage pct")).then_some(Derived::Share)
        }
    }
}
