//! Decimal numbers, read without floating point.

use std::{cmp::Ordering, fmt};

const MOST_DIGITS: usize = 36;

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

    fn new(mut digits: i128, mut exponent: i64) -> Option<Self> {
        if digits == 0 {
            return Some(Self::ZERO);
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
        let (mut digits, mut length, mut zeros, mut exponent) = (0, 0, 0, 0);
        let (mut after_point, mut any_digit) = (false, false);
        for (position, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => {
                    any_digit = true;
                    exponent -= i64::from(after_point);
                    if byte == b'0' {
                        zeros += usize::from(digits != 0);
                        continue;
                    }
                    length += zeros + 1;
                    if length > MOST_DIGITS {
                        return None;
                    }
                    for _ in 0..=std::mem::take(&mut zeros) {
                        digits *= 10;
                    }
                    digits += i128::from(byte - b'0');
                }
                b'.' | b',' if !after_point => after_point = true,
                b'e' | b'E' => {
                    exponent += i64::from(text[position + 1..].parse::<i32>().ok()?);
                    break;
                }
                _ => return None,
            }
        }
        let exponent = if digits == 0 { 0 } else { (exponent + zeros as i64).try_into().ok()? };
        any_digit.then_some(Self { digits: sign * digits, exponent })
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

    /// In units of 10^-decimals, rounded down. None if that is too large.
    pub fn units(self, decimals: u32) -> Option<i128> {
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

    pub fn checked_add(self, other: Self) -> Option<Self> {
        let exponent = i64::from(self.exponent.min(other.exponent));
        let sum = self.shifted(-exponent)?.checked_add(other.shifted(-exponent)?)?;
        Self::new(sum, exponent).filter(|_| sum != i128::MIN)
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
        let decimals = self.decimals();
        match self.units(decimals).filter(|_| decimals <= 24) {
            Some(units) => f.write_str(&clustercert_checker::decimal(units, decimals)),
            None => write!(f, "{}e{}", { self.digits }, { self.exponent }),
        }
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
