//! Java's wrapping arithmetic in the theory of integers. All of it is exact but `&`, `|` and `^` in general.

use crate::term::Arithmetic;

pub fn number(value: i128) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

/// Definitions for numbers of this many bits.
pub fn prelude(bits: u32) -> String {
    let (half, whole) = (1u128 << (bits - 1), 1u128 << bits);
    format!(
        "(define-fun fits{bits} ((x Int)) Bool (and (<= (- {half}) x) (< x {half})))
(define-fun carry{bits} ((x Int)) Int (ite (>= x {half}) (- x {whole}) (ite (< x (- {half})) (+ x {whole}) x)))
(define-fun wrap{bits} ((x Int)) Int (ite (fits{bits} x) x (- (mod (+ x {half}) {whole}) {half})))
"
    )
}

/// An operator as a function of `a` and `b`.
pub struct Definition {
    pub name: String,
    pub text: String,
    pub is_exact: bool,
}

/// `constant` is the value of `b`, if that is known.
pub fn define(operator: Arithmetic, bits: u32, constant: Option<i64>) -> Definition {
    use Arithmetic::*;
    let mut name = format!("{operator:?}{bits}").to_lowercase();
    let special = constant.and_then(|b| with_constant(operator, bits, b));
    let (mut declaration, is_exact) = (String::new(), special.is_some() || !matches!(operator, And | Or | Xor));
    let body = match (special, operator) {
        (Some(body), _) => {
            name = format!("{name}_{:x}", constant.unwrap_or_default());
            body
        }
        (_, Add) => format!("(carry{bits} (+ a b))"),
        (_, Sub) => format!("(carry{bits} (- a b))"),
        (_, Mul) => format!("(wrap{bits} (* a b))"),
        (_, Div) => format!("(ite (= b 0) 0 (carry{bits} (ite (>= a 0) (div a b) (- (div (- a) b)))))"),
        (_, Rem) => "(ite (= b 0) 0 (ite (>= a 0) (mod a b) (- (mod (- a) b))))".to_owned(),
        (_, Shl | Shr | Ushr) => (1..bits).rev().fold("a".to_owned(), |other, distance| {
            format!("(ite (= (mod b {bits}) {distance}) {} {other})", shift(operator, bits, distance))
        }),
        // Right for truth values, and any number otherwise.
        (_, And | Or | Xor) => {
            declaration = format!("(declare-fun any_{name} (Int Int) Int)\n");
            let on_bits = match operator {
                And => "(ite (= a 0) 0 b)",
                Or => "(ite (= a 0) b 1)",
                _ => "(ite (= a b) 0 1)",
            };
            format!(
                "(ite (and (<= 0 a 1) (<= 0 b 1)) {on_bits} (ite (fits{bits} (any_{name} a b)) (any_{name} a b) 0))"
            )
        }
    };
    Definition { text: format!("{declaration}(define-fun {name} ((a Int) (b Int)) Int {body})\n"), name, is_exact }
}

fn with_constant(operator: Arithmetic, bits: u32, b: i64) -> Option<String> {
    let is_power = |value: i128| value > 0 && value & (value - 1) == 0;
    let wide = i128::from(b);
    Some(match operator {
        Arithmetic::Shl | Arithmetic::Shr | Arithmetic::Ushr => shift(operator, bits, b as u32 % bits),
        Arithmetic::And if is_power(wide + 1) => format!("(mod a {})", wide + 1),
        Arithmetic::And if is_power(-wide) => format!("(- a (mod a {}))", -wide),
        Arithmetic::And if is_power(wide) => format!("(* {b} (mod (div a {b}) 2))"),
        Arithmetic::Xor if b == -1 => "(- (- 1) a)".to_owned(),
        _ => return None,
    })
}

fn shift(operator: Arithmetic, bits: u32, distance: u32) -> String {
    let factor = 1u128 << distance;
    match operator {
        _ if distance == 0 => "a".to_owned(),
        Arithmetic::Shl => format!("(wrap{bits} (* {factor} a))"),
        Arithmetic::Shr => format!("(div a {factor})"),
        _ => format!("(div (ite (< a 0) (+ a {}) a) {factor})", 1u128 << bits),
    }
}

/// A cast to the type with this descriptor.
pub fn cast(letter: u8, value: &str) -> String {
    match letter {
        b'J' => value.to_owned(),
        b'I' => format!("(wrap32 {value})"),
        b'C' => format!("(mod {value} 65536)"),
        b'S' => format!("(- (mod (+ {value} 32768) 65536) 32768)"),
        _ => format!("(- (mod (+ {value} 128) 256) 128)"),
    }
}
