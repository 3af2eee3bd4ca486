//! Numbers as Jasmin and Java spell them.

/// A numeric literal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Number {
    /// `long` is set by an `L`, or by a value too large for an `int`.
    Whole { value: i64, long: bool },
    /// Read at both precisions, since rounding twice can differ. `suffix` is `F`, `D` or nothing.
    Real { single: f32, double: f64, suffix: Option<Precision> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Single,
    Double,
}

/// Whether a word is meant as a number, be it well formed or not.
pub(crate) fn is_numeric(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-' | '.'))
}

pub(crate) fn parse(word: &str) -> Option<Number> {
    if !is_numeric(word) {
        return None;
    }
    let negative = word.starts_with('-');
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    whole(digits, negative).or_else(|| named(digits, negative)).or_else(|| real(word))
}

fn whole(digits: &str, negative: bool) -> Option<Number> {
    let (digits, long) = digits.strip_suffix(['L', 'l']).map_or((digits, false), |digits| (digits, true));
    let hex = digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X"));
    if hex.unwrap_or(digits).starts_with('+') {
        return None;
    }
    let magnitude = i128::from(u64::from_str_radix(hex.unwrap_or(digits), if hex.is_some() { 16 } else { 10 }).ok()?);
    let value = if negative { -magnitude } else { magnitude };
    // Hexadecimal gives the bits, so it may set the sign.
    let value = if hex.is_some() { value as i64 } else { i64::try_from(value).ok()? };
    let fits_int = i32::try_from(value).is_ok() || (hex.is_some() && u32::try_from(value).is_ok());
    Some(Number::Whole { value, long: long || !fits_int })
}

fn named(name: &str, negative: bool) -> Option<Number> {
    let (precision, name) = match name.strip_prefix("Float") {
        Some(name) => (Precision::Single, name),
        None => (Precision::Double, name.strip_prefix("Double")?),
    };
    let (single, double) = match name {
        "Infinity" if negative => (f32::NEG_INFINITY, f64::NEG_INFINITY),
        "Infinity" => (f32::INFINITY, f64::INFINITY),
        "NaN" => (f32::NAN, f64::NAN),
        _ => return None,
    };
    Some(Number::Real { single, double, suffix: Some(precision) })
}

fn real(word: &str) -> Option<Number> {
    let (digits, suffix) = match (word.strip_suffix(['F', 'f']), word.strip_suffix(['D', 'd'])) {
        (Some(digits), _) => (digits, Some(Precision::Single)),
        (_, Some(digits)) => (digits, Some(Precision::Double)),
        // Digits alone are a whole number that was too large.
        _ if !word.contains(['.', 'e', 'E']) => return None,
        _ => (word, None),
    };
    if !digits.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    Some(Number::Real { single: digits.parse().ok()?, double: digits.parse().ok()?, suffix })
}
