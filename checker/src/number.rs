//! Exact numbers.

/// A cost, in the instance's smallest unit.
pub type Cost = i128;

/// The lower bound of an instance that has no solution.
pub const INFEASIBLE: Cost = Cost::MAX;

/// Beyond this many zeros that only mark the place of the point, a number is easier to read with an exponent.
const MOST_PLAIN_ZEROS: i32 = 4;

/// Spells `units / 10^decimals` exactly, without trailing zeros.
pub fn decimal(units: i128, decimals: u32) -> String {
    let digits = format!("{:01$}", units.unsigned_abs(), decimals as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals as usize);
    let sign = if units < 0 { "-" } else { "" };
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    }
}

/// Spells `digits · 10^exponent` exactly: with an exponent if it would otherwise have many zeros.
pub fn scientific(digits: i128, exponent: i32) -> String {
    if digits == 0 {
        return "0".into();
    }
    let digits_after_first = digits.unsigned_abs().ilog10();
    let exponent_of_first = i64::from(exponent) + i64::from(digits_after_first);
    if exponent <= 0 && exponent_of_first >= -i64::from(MOST_PLAIN_ZEROS) {
        decimal(digits, exponent.unsigned_abs())
    } else if (1..=MOST_PLAIN_ZEROS).contains(&exponent) {
        format!("{digits}{}", "0".repeat(exponent as usize))
    } else {
        format!("{}e{exponent_of_first}", decimal(digits, digits_after_first))
    }
}

// Sums and products of a certificate's own numbers are checked, since those may be of any size.

pub const OVERFLOW: &str = "a number is too large";

#[inline]
pub fn add(a: Cost, b: Cost) -> Result<Cost, &'static str> {
    a.checked_add(b).ok_or(OVERFLOW)
}

#[inline]
pub fn subtract(a: Cost, b: Cost) -> Result<Cost, &'static str> {
    a.checked_sub(b).ok_or(OVERFLOW)
}

#[inline]
pub fn multiply(a: Cost, b: Cost) -> Result<Cost, &'static str> {
    // A product of two 64-bit numbers always fits, and is much faster.
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Ok(Cost::from(a) * Cost::from(b)),
        _ => a.checked_mul(b).ok_or(OVERFLOW),
    }
}
