//! Numbers in sentences and tables. For this project's own binaries; not part of the promised API.

/// As in `1 run` and `2 runs`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Rounds a half away from zero, as printed tables do, even where the sum behind it fell just short of the half.
pub fn decimals(value: f64, places: usize) -> String {
    let rounding_error = (1e-14 * value.abs()).min(1e-3 * 0.1_f64.powi(places as i32));
    format!("{:.places$}", value + rounding_error.copysign(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_half_rounds_up_and_nothing_else_moves() {
        let values = [1_034_976.975, 1_034_976.975_f64.next_down(), -0.125, 1_034_976.974_9, 999_999_999_999.0, 0.0];
        let expected = ["1034976.98", "1034976.98", "-0.13", "1034976.97", "999999999999.00", "0.00"];
        assert_eq!(values.map(|value| decimals(value, 2)), expected);
    }
}
