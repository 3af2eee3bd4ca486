//! Terms as S-expressions, for a proof outline.

use foldhash::HashMap;

use super::{Arithmetic, Op, Sort, Term, Terms};
use crate::limits;
use crate::program::{Key, Type};

/// A term longer than this is given a name.
const INLINE_CHARACTERS: usize = 72;

const SORTS: [(&str, Sort); 7] = [
    ("bool", Sort::Bool),
    ("int", Sort::Int),
    ("long", Sort::Long),
    ("float", Sort::Float),
    ("double", Sort::Double),
    ("ref", Sort::Ref),
    ("store", Sort::Store),
];

/// The operators that have no parameter.
fn plain_operators() -> impl Iterator<Item = (&'static str, Op)> {
    use Arithmetic::*;
    let arithmetic = [
        ("+", Add),
        ("-", Sub),
        ("*", Mul),
        ("/", Div),
        ("%", Rem),
        ("<<", Shl),
        (">>", Shr),
        (">>>", Ushr),
        ("&", And),
        ("|", Or),
        ("^", Xor),
    ];
    let casts = [("to-byte", b'B'), ("to-char", b'C'), ("to-short", b'S'), ("to-int", b'I'), ("to-long", b'J')];
    let logic = [
        ("not", Op::Not),
        ("and", Op::And),
        ("or", Op::Or),
        ("if", Op::Ite),
        ("forall", Op::Forall),
        ("=", Op::Eq),
        ("<", Op::Lt),
        ("<=", Op::Le),
    ];
    let objects = [
        ("length", Op::Length),
        ("fits", Op::Fits),
        ("fatal", Op::Fatal),
        ("clock", Op::Clock),
        ("allocate", Op::Allocate),
        ("grow", Op::Grow),
    ];
    let arithmetic = arithmetic.map(|(name, operator)| (name, Op::Arithmetic(operator)));
    arithmetic.into_iter().chain(casts.map(|(name, letter)| (name, Op::Cast(letter)))).chain(logic).chain(objects)
}

fn sort_name(sort: Sort) -> &'static str {
    SORTS.iter().find(|row| row.1 == sort).map_or("", |row| row.0)
}

fn sort_named(name: &str) -> Option<Sort> {
    SORTS.iter().find(|row| row.0 == name).map(|row| row.1)
}

/// One word of printable ASCII, with no bracket or `;` that could end it.
pub fn escaped(text: &str) -> String {
    let escape = |it: char| {
        if it.is_ascii_graphic() && !"\\\"".contains(it) { it.to_string() } else { format!("\\{:x}\\", u32::from(it)) }
    };
    text.chars().map(escape).collect()
}

fn unescaped(word: &str) -> Option<String> {
    let pieces = word.strip_prefix('"')?.strip_suffix('"')?.split('\\').enumerate();
    let piece = |(number, piece): (usize, &str)| match number % 2 {
        0 => Some(piece.to_owned()),
        _ => char::from_u32(u32::from_str_radix(piece, 16).ok()?).map(String::from),
    };
    pieces.map(piece).collect()
}

/// Writes terms, and the `var` and `let` lines that they need.
pub struct Printer<'p> {
    terms: &'p Terms,
    texts: HashMap<Term, String>,
    names: usize,
    pub lines: String,
}

impl<'p> Printer<'p> {
    pub fn new(terms: &'p Terms) -> Self {
        Self { terms, texts: HashMap::default(), names: 0, lines: String::new() }
    }

    pub fn text(&mut self, term: Term) -> String {
        if let Some(text) = self.texts.get(&term) {
            return text.clone();
        }
        let node = self.terms.node(term);
        let with = |name: &str, text: &str| format!("{name} \"{}\"", escaped(text));
        let head = match &node.op {
            Op::Const(Sort::Bool, value) => (*value != 0).to_string(),
            Op::Const(Sort::Ref, 0) => "null".to_owned(),
            Op::Const(Sort::Int, value) => value.to_string(),
            Op::Const(sort, value) => format!("{value}:{}", sort_name(*sort)),
            Op::Bound(sort, name) => format!("?{name}:{}", sort_name(*sort)),
            Op::Symbol(sort, name) => {
                self.lines += &format!("var {name} {}\n", sort_name(*sort));
                name.to_string()
            }
            Op::Literal(text) => format!("({})", with("literal", text)),
            Op::Is(ty) => with("is", ty.descriptor()),
            Op::Exact(ty) => with("exactly", ty.descriptor()),
            Op::Read(key) => with("read", key.text()),
            Op::Write(key) => with("write", key.text()),
            Op::Clear(key) => with("clear", key.text()),
            Op::Forget(key) => with("forget", key.text()),
            Op::ForgetKey(key) => with("forget-all", key.text()),
            Op::Apply(sort, name) => with(&format!("call:{}", sort_name(*sort)), name),
            op => plain_operators().find(|row| row.1 == *op).map_or("", |row| row.0).to_owned(),
        };
        let args: Vec<_> = node.args.iter().map(|&arg| self.text(arg)).collect();
        let mut text = if args.is_empty() { head } else { format!("({head} {})", args.join(" ")) };
        if text.len() > INLINE_CHARACTERS && !args.is_empty() {
            self.names += 1;
            self.lines += &format!("let t{} = {text}\n", self.names);
            text = format!("t{}", self.names);
        }
        self.texts.insert(term, text.clone());
        text
    }
}

/// Splits a line at spaces, brackets and `;`, but not within quotes.
pub fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), line.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '(' | ')' | ';' | '{' | '}' => 1,
            '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
            _ => rest.find(|it: char| it.is_whitespace() || "();{}".contains(it)).unwrap_or(rest.len()),
        };
        words.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    words
}

/// Reads terms from anyone: all that it builds is well sorted.
pub struct Reader<'r> {
    terms: &'r Terms,
    names: HashMap<String, Term>,
}

impl<'r> Reader<'r> {
    pub fn new(terms: &'r Terms) -> Self {
        Self { terms, names: HashMap::default() }
    }

    pub fn declare(&mut self, name: &str, sort: &str) -> Option<()> {
        self.define(name, self.terms.symbol(sort_named(sort)?, name));
        Some(())
    }

    pub fn define(&mut self, name: &str, term: Term) {
        self.names.insert(name.to_owned(), term);
    }

    /// Takes one term off the front of `words`.
    pub fn term(&self, words: &mut &[&str], depth: usize) -> Option<Term> {
        let terms = self.terms;
        let word = *words.split_off_first().filter(|_| depth < limits::SYNTAX_DEPTH && !terms.is_exhausted())?;
        if word != "(" {
            return self.names.get(word).copied().or_else(|| self.atom(word));
        }
        let name = *words.split_off_first()?;
        let op = match plain_operators().find(|row| row.0 == name) {
            Some((_, op)) => op,
            None => operator(name, &unescaped(words.split_off_first()?)?)?,
        };
        let mut args = Vec::new();
        while *words.first()? != ")" {
            args.push(self.term(words, depth + 1)?);
        }
        words.split_off_first();
        // A store stands for a function to the solver, so it cannot vary under a quantifier. A field has no index.
        let is_ground = || args.iter().all(|&arg| terms.is_ground(arg));
        let sort = terms.sort_of(&op, &args).filter(|&sort| sort != Sort::Store || is_ground());
        let has_stray_index = matches!(&op, Op::Read(key) | Op::Write(key) if key.as_field().is_some() && args.get(2) != Some(&Term::ZERO));
        sort.filter(|_| !has_stray_index).map(|_| terms.apply(op, &args))
    }

    fn atom(&self, word: &str) -> Option<Term> {
        let (value, sort) =
            word.rsplit_once(':').map_or((word, Some(Sort::Int)), |(value, sort)| (value, sort_named(sort)));
        let sort = sort.filter(|&sort| sort != Sort::Store)?;
        Some(match (value, value.strip_prefix('?')) {
            (_, Some(name)) => self.terms.apply(Op::Bound(sort, name.into()), &[]),
            ("true", _) => Term::TRUE,
            ("false", _) => Term::FALSE,
            ("null", _) => Term::NULL,
            _ => self.terms.constant(sort, value.parse().ok()?),
        })
    }
}

fn operator(name: &str, text: &str) -> Option<Op> {
    let ty = || Type::parse(text).filter(Type::is_reference);
    Some(match name {
        "literal" => Op::Literal(text.into()),
        "is" => Op::Is(ty()?),
        "exactly" => Op::Exact(ty()?),
        "read" => Op::Read(Key::parse(text)?),
        "write" => Op::Write(Key::parse(text)?),
        "clear" => Op::Clear(Key::parse(text)?),
        "forget" => Op::Forget(Key::parse(text)?),
        "forget-all" => Op::ForgetKey(Key::parse(text)?),
        _ => Op::Apply(sort_named(name.strip_prefix("call:")?)?, text.into()),
    })
}
