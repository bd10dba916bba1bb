//! Between floating-point numbers and whole ones, always rounding down.

/// No term of a sum is larger in size. An `i128` holds the sum of 2⁴⁶ of them, far more than any problem has.
pub(crate) const LIMIT: i128 = 1 << 80;

/// The greatest whole number that is at most `number * factor * 2^exponent`, or [`LIMIT`] if that is less. `None` if it is
/// below `-LIMIT`, or `number` is not finite.
pub(crate) fn floor(number: f64, factor: i64, exponent: i32) -> Option<i128> {
    // A finite number is its mantissa times a power of two.
    let (bits, fraction) = ((number.to_bits() >> 52 & 0x7ff) as i32, i128::from(number.to_bits() & ((1 << 52) - 1)));
    let (mantissa, power) = if bits == 0 { (fraction, -1074) } else { (fraction | 1 << 52, bits - 1075) };
    let product = if number < 0.0 { -mantissa } else { mantissa } * i128::from(factor);
    let scaled = match power + exponent {
        // A shift to the right rounds down, whatever the sign.
        shift @ ..=0 => product >> (-shift).min(127),
        shift => product.saturating_mul(1 << shift.min(100)),
    };
    (number.is_finite() && scaled >= -LIMIT).then_some(scaled.min(LIMIT))
}

/// The greatest floating-point number that is at most `value / 2^exponent`, for an exponent from -900 to 1000.
pub(crate) fn to_float(value: i128, exponent: i32) -> f64 {
    // Dropping all but the top 53 bits rounds down, and leaves a number that a float holds exactly.
    let dropped = (128 - value.unsigned_abs().leading_zeros() as i32 - 53).max(0);
    (value >> dropped) as i64 as f64 * f64::from_bits(((1023 + dropped - exponent) as u64) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rounding_is_downwards() {
        assert_eq!([2.75, -2.75, 0.0, 5e-324, -5e-324].map(|it| floor(it, 3, 1).unwrap()), [16, -17, 0, 0, -1]);
        // A tenth is a little more than 0.1 as a float.
        assert_eq!(floor(0.1, 10, 56), Some((1 << 56) + 4));
        assert_eq!([1e300, -1e300, f64::NAN, f64::INFINITY].map(|it| floor(it, 1, 0)), [Some(LIMIT), None, None, None]);
        let odd = (1 << 53) + 3;
        assert_eq!([to_float(odd, 0), to_float(-odd, 0), to_float(3, 2)], [(odd - 1) as f64, (-odd - 1) as f64, 0.75]);
    }
}
