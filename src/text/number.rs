//! Decimal numbers, read without floating point.

use std::{cmp::Ordering, fmt};

/// Two numbers of this many digits can be added in 128 bits. A longer number is cut to this length.
const MOST_DIGITS: u32 = 36;
/// A cut loses under three units of the last digit, and a sum has at most one cut for each listing and
/// one for each addition. So this many of its last digits may be wrong.
const DOUBTFUL_DIGITS: u32 = 9;
/// A cut number is rounded this far before its doubtful digits, which thus stay below a thousandth of a step.
const GUARD_DIGITS: u32 = 3;

/// `digits * 10^exponent`, where `digits` has no trailing zero. Packed, as there is one per edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed)]
pub struct Decimal {
    digits: i128,
    exponent: i16,
    /// Digits past the last have been lost.
    is_cut: bool,
}

impl Decimal {
    pub const ZERO: Self = Self { digits: 0, exponent: 0, is_cut: false };
    pub const ONE: Self = Self { digits: 1, ..Self::ZERO };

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
            return Some(Self { digits: short.into(), exponent: exponent.try_into().ok()?, is_cut: false });
        }
        while digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Some(Self { digits, exponent: exponent.try_into().ok()?, is_cut: false })
    }

    /// The last digit is made other than 0, so that the exponent still says where the loss begins.
    /// None if not even the sign is sure.
    fn cut(digits: i128, exponent: i64) -> Option<Self> {
        let marked = if digits % 10 == 0 { digits + digits.signum() } else { digits };
        let has_sure_digit = digits.unsigned_abs() >= 10u128.pow(DOUBTFUL_DIGITS);
        has_sure_digit.then_some(Self { digits: marked, exponent: exponent.try_into().ok()?, is_cut: true })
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
        if is_cut {
            return Self::cut(sign * digits, exponent);
        }
        Self::new(sign * digits, exponent).filter(|_| any_digit)
    }

    pub fn is_cut(self) -> bool {
        self.is_cut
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
    /// None if the number was cut too near that place.
    pub fn rounded(self, decimals: i32) -> Option<(Self, Self)> {
        let dropped_places = -i64::from(self.exponent) - i64::from(decimals);
        if self.is_cut && dropped_places < i64::from(DOUBTFUL_DIGITS + GUARD_DIGITS) {
            return None;
        } else if dropped_places <= 0 {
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

    /// Exact if both are and the sum has at most `MOST_DIGITS` digits. None if opposite signs cancel all
    /// the digits that are sure.
    pub fn plus(self, other: Self) -> Option<Self> {
        if self == Self::ZERO || other == Self::ZERO {
            return Some(if self == Self::ZERO { other } else { self });
        }
        let finest = i64::from(self.exponent.min(other.exponent));
        let mut exponent = finest.max(self.magnitude().max(other.magnitude()) - i64::from(MOST_DIGITS));
        for term in [self, other] {
            if term.is_cut {
                exponent = exponent.max(term.exponent.into());
            }
        }
        let sum = self.shifted(-exponent)? + other.shifted(-exponent)?;
        if exponent > finest || self.is_cut || other.is_cut {
            Self::cut(sum, exponent)
        } else {
            Self::new(sum, exponent)
        }
    }

    /// Whether it is at least `other`. None if that hangs on digits that were lost.
    pub fn reaches(self, other: Self) -> Option<bool> {
        if self.is_cut || other.is_cut {
            Some(!self.plus(other.negated())?.is_negative())
        } else {
            Some(self >= other)
        }
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let places = -i64::from(self.exponent.min(other.exponent));
        match (self.shifted(places), other.shifted(places)) {
            (Some(ours), Some(theirs)) => (ours, self.is_cut).cmp(&(theirs, other.is_cut)),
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

pub fn is_infinite(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['-', '+']);
    unsigned.eq_ignore_ascii_case("inf") || unsigned.eq_ignore_ascii_case("infinity")
}

/// The plain spelling of a whole number that is written as a float, such as `2.0` or `1e+05`.
pub fn float_spelled_integer(text: &str) -> Option<String> {
    let looks_like_float =
        text.starts_with(|c: char| c.is_ascii_digit() || c == '-') && text.contains(['.', 'e', 'E']);
    let number = Decimal::parse(Some(text).filter(|_| looks_like_float)?)?;
    number.units(0).filter(|_| number.decimals() == 0).map(|value| value.to_string())
}

/// What programs write for a value that is missing.
pub fn is_missing(text: &str) -> bool {
    ["", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text))
        || ["#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"].contains(&text)
}
