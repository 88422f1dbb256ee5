//! Decimal numbers, read without floating point.

use std::{cmp::Ordering, fmt};

/// Two numbers of this many digits can be added in 128 bits. A longer number is cut to this length,
/// and its last digit is never 0, so that it cannot pass for a shorter and exact one.
const MOST_DIGITS: u32 = 36;
/// Where opposite signs cancel, digits are only given up in numbers below ten to this power. What is
/// lost then lies far below the finest grid.
const MOST_CANCELLING_MAGNITUDE: i64 = 6;

/// `digits * 10^exponent`, where `digits` has no trailing zero. Packed, as there is one per edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed)]
pub struct Decimal {
    digits: i128,
    exponent: i16,
}

impl Decimal {
    pub const ZERO: Self = Self { digits: 0, exponent: 0 };
    pub const ONE: Self = Self { digits: 1, exponent: 0 };

    /// None if the exponent is out of range.
    pub fn new(mut digits: i128, mut exponent: i64) -> Option<Self> {
        if digits == 0 {
            return Some(Self::ZERO);
        }
        // Dividing 128-bit numbers is slow, and most weights are short.
        if let Ok(mut short) = i64::try_from(digits) {
            while short % 10 == 0 {
                (short, exponent) = (short / 10, exponent + 1);
            }
            return Some(Self { digits: short.into(), exponent: exponent.try_into().ok()? });
        }
        while digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Some(Self { digits, exponent: exponent.try_into().ok()? })
    }

    /// Takes a sign, a decimal point or comma, and an exponent.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '\u{2212}']);
        let sign = if unsigned.is_some() { -1 } else { 1 };
        let text = unsigned.or(text.strip_prefix('+')).unwrap_or(text);
        let (mut digits, mut length, mut exponent) = (0, 0, 0);
        let (mut after_point, mut any_digit, mut is_cut) = (false, false, false);
        for (position, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' if length < MOST_DIGITS => {
                    any_digit = true;
                    digits = 10 * digits + i128::from(byte - b'0');
                    length += u32::from(digits != 0);
                    exponent -= i64::from(after_point);
                }
                b'0'..=b'9' => {
                    is_cut |= byte != b'0';
                    exponent += i64::from(!after_point);
                }
                b'.' | b',' if !after_point => after_point = true,
                b'e' | b'E' => {
                    exponent += i64::from(text[position + 1..].parse::<i32>().ok()?);
                    break;
                }
                _ => return None,
            }
        }
        if is_cut && digits % 10 == 0 {
            digits += 1;
        }
        Self::new(sign * digits, exponent).filter(|_| any_digit)
    }

    pub fn is_positive(self) -> bool {
        self.digits > 0
    }

    pub fn is_negative(self) -> bool {
        self.digits < 0
    }

    pub fn negated(self) -> Self {
        Self { digits: -self.digits, ..self }
    }

    /// The fewest decimals that spell it exactly.
    pub fn decimals(self) -> u32 {
        self.exponent.min(0).unsigned_abs().into()
    }

    /// The place of the last digit that is not 0: 2 for 0.25, and -2 for 300. None for 0.
    pub fn last_place(self) -> Option<i32> {
        (self.digits != 0).then(|| -i32::from(self.exponent))
    }

    /// Of the absolute value. None for 0.
    pub fn log10(self) -> Option<f64> {
        (self.digits != 0).then(|| (self.digits.unsigned_abs() as f64).log10() + f64::from(self.exponent))
    }

    /// The absolute value is below ten to this power.
    fn magnitude(self) -> i64 {
        i64::from(self.exponent)
            + self.digits.unsigned_abs().checked_ilog10().map_or(0, |log| i64::from(log) + 1)
    }

    /// The nearest multiple of 10^-decimals, the even one in a tie, and the distance to it.
    pub fn rounded(self, decimals: i32) -> Option<(Self, Self)> {
        let dropped_places = -i64::from(self.exponent) - i64::from(decimals);
        if dropped_places <= 0 {
            return Some((self, Self::ZERO));
        } else if dropped_places > i64::from(MOST_DIGITS) + 1 {
            return Some((Self::ZERO, Self { digits: self.digits.abs(), ..self }));
        }
        let step = 10i128.pow(dropped_places as u32);
        let (below, rest) = (self.digits.div_euclid(step), self.digits.rem_euclid(step));
        let goes_up = 2 * rest > step || (2 * rest == step && below % 2 != 0);
        let distance = if goes_up { step - rest } else { rest };
        Self::new(below + i128::from(goes_up), -i64::from(decimals))
            .zip(Self::new(distance, self.exponent.into()))
    }

    /// In units of 10^-decimals, rounded down. None if that is too large.
    pub fn units(self, decimals: i32) -> Option<i128> {
        self.shifted(decimals.into())
    }

    fn shifted(self, places: i64) -> Option<i128> {
        let shift = i64::from(self.exponent) + places;
        if shift == 0 || self.digits == 0 {
            return Some(self.digits);
        }
        match 10i128.checked_pow(shift.unsigned_abs() as u32) {
            power if shift > 0 => self.digits.checked_mul(power?),
            Some(power) => Some(self.digits.div_euclid(power)),
            None => Some(-i128::from(self.is_negative())),
        }
    }

    /// Exact if the sum has at most `MOST_DIGITS` digits, and otherwise off by under three units of
    /// the last. None if cancelling could bring that loss to light.
    pub fn plus(self, other: Self) -> Option<Self> {
        if self == Self::ZERO || other == Self::ZERO {
            return Some(if self == Self::ZERO { other } else { self });
        }
        let magnitude = self.magnitude().max(other.magnitude());
        let finest = i64::from(self.exponent.min(other.exponent));
        let exponent = finest.max(magnitude - i64::from(MOST_DIGITS));
        let may_cancel = self.is_negative() != other.is_negative() && magnitude > MOST_CANCELLING_MAGNITUDE;
        if may_cancel && magnitude - finest >= i64::from(MOST_DIGITS) {
            return None;
        }
        let sum = self.shifted(-exponent)? + other.shifted(-exponent)?;
        let is_cut = exponent > finest;
        Self::new(sum + i128::from(is_cut && sum % 10 == 0), exponent)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let places = -i64::from(self.exponent.min(other.exponent));
        match (self.shifted(places), other.shifted(places)) {
            (Some(ours), Some(theirs)) => ours.cmp(&theirs),
            // The one that overflows is the further from zero.
            (None, _) => { self.digits }.cmp(&0),
            (_, None) => 0.cmp(&{ other.digits }),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&clustercert_checker::scientific(self.digits, self.exponent.into()))
    }
}

/// A count or an index: digits and nothing else. One that is too large saturates.
pub fn whole(text: &str) -> Option<usize> {
    let mut value: usize = 0;
    for byte in text.bytes() {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        value = value.saturating_mul(10).saturating_add(digit.into());
    }
    (!text.is_empty()).then_some(value)
}

pub fn is_number(text: &str) -> bool {
    Decimal::parse(text).is_some()
}

/// What programs write for a value that is missing.
pub fn is_missing(text: &str) -> bool {
    ["", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text))
        || ["#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"].contains(&text)
}
