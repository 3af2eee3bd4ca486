//! The few methods and constants of the platform whose meaning is built in.

use super::{Class, Method, Origin, Program, Type};
use crate::term::{Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    /// A constructor that changes nothing that a contract can name, and does not fail.
    Quiet,
    /// Such a constructor, provided that its argument, whose `toString` it calls, is a string constant.
    QuietOnLiteral,
    Abs,
    Min,
    Max,
    /// javac emits it for its own null checks.
    RequireNonNull,
}

const EXCEPTIONS: [&str; 21] = [
    "java/io/IOException",
    "java/lang/ArithmeticException",
    "java/lang/ArrayIndexOutOfBoundsException",
    "java/lang/ArrayStoreException",
    "java/lang/AssertionError",
    "java/lang/ClassCastException",
    "java/lang/Error",
    "java/lang/Exception",
    "java/lang/IllegalArgumentException",
    "java/lang/IllegalStateException",
    "java/lang/IndexOutOfBoundsException",
    "java/lang/MatchException",
    "java/lang/NegativeArraySizeException",
    "java/lang/NullPointerException",
    "java/lang/NumberFormatException",
    "java/lang/RuntimeException",
    "java/lang/Throwable",
    "java/lang/UnsupportedOperationException",
    "java/util/ConcurrentModificationException",
    "java/util/EmptyStackException",
    "java/util/NoSuchElementException",
];

impl Program<'_> {
    pub fn builtin(&self, method: &Method) -> Option<Builtin> {
        self.builtin_called_in(&method.class, method)
    }

    pub fn builtin_called_in(&self, caller: &Class, method: &Method) -> Option<Builtin> {
        // Only a subclass can run a constructor on an object that is not of that constructor's own class.
        let may_run_overrides =
            || self.is_subtype(&caller.ty(), &method.class.ty()) != Some(false) && self.overrides_exception_hooks();
        if method.class.origin != Origin::Platform {
            return None;
        }
        Some(match (method.class.name.as_str(), method.name.as_str(), method.descriptor.as_str()) {
            ("java/lang/Object" | "java/lang/Record", "<init>", _) => Builtin::Quiet,
            ("java/lang/Math" | "java/lang/StrictMath", "abs", "(I)I" | "(J)J") => Builtin::Abs,
            ("java/lang/Math" | "java/lang/StrictMath", "min", "(II)I" | "(JJ)J") => Builtin::Min,
            ("java/lang/Math" | "java/lang/StrictMath", "max", "(II)I" | "(JJ)J") => Builtin::Max,
            ("java/util/Objects", "requireNonNull", _)
                if method.parameters.iter().skip(1).all(|it| *it == Type::string()) =>
            {
                Builtin::RequireNonNull
            }
            (class, "<init>", descriptor) if EXCEPTIONS.contains(&class) && !may_run_overrides() => match descriptor {
                "(Ljava/lang/Object;)V" => Builtin::QuietOnLiteral,
                "(Ljava/lang/Throwable;)V" => return None,
                _ => Builtin::Quiet,
            },
            _ => return None,
        })
    }

    /// An exception's constructor calls `fillInStackTrace` on it.
    fn overrides_exception_hooks(&self) -> bool {
        self.inputs.iter().any(|class| class.methods.iter().any(|method| method.name == "fillInStackTrace"))
    }
}

impl Builtin {
    /// The result of a function of numbers.
    pub fn value(self, terms: &Terms, arguments: &[Term]) -> Option<Term> {
        match (self, arguments) {
            (Self::Abs, &[a]) => {
                let zero = terms.constant(terms.sort(a), 0);
                Some(terms.ite(terms.lt(a, zero), terms.sub(zero, a), a))
            }
            (Self::Min, &[a, b]) => Some(terms.ite(terms.le(a, b), a, b)),
            (Self::Max, &[a, b]) => Some(terms.ite(terms.le(a, b), b, a)),
            _ => None,
        }
    }
}

/// A constant of the platform, whose classes come without their values.
pub fn constant(class: &str, field: &str) -> Option<i64> {
    let (least, greatest, bits) = match class.strip_prefix("java/lang/")? {
        "Byte" => (i8::MIN.into(), i8::MAX.into(), 8),
        "Character" => (0, u16::MAX.into(), 16),
        "Short" => (i16::MIN.into(), i16::MAX.into(), 16),
        "Integer" => (i32::MIN.into(), i32::MAX.into(), 32),
        "Long" => (i64::MIN, i64::MAX, 64),
        _ => return None,
    };
    match field {
        "MIN_VALUE" => Some(least),
        "MAX_VALUE" => Some(greatest),
        "SIZE" => Some(bits),
        "BYTES" => Some(bits / 8),
        _ => None,
    }
}
