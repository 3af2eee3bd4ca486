//! Random methods with random contracts, each of which is also written as Java that a JVM can evaluate.

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ mixed >> 31) as usize % count
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

pub const PARAMETERS: &str = "int x, int y, long z, byte w, boolean c, int[] a, int[] b, Cell p, Cell q";
const CONSTANTS: [&str; 12] =
    ["0", "1", "2", "3", "-1", "7", "31", "32", "255", "-128", "Integer.MAX_VALUE", "Integer.MIN_VALUE"];
const PLACES: [&str; 8] = ["p.f", "q.f", "p.g", "a[0]", "b[0]", "a[1]", "a[y & 1]", "total"];
const SAFE: &str = "a != null && b != null && p != null && q != null && a.length > 1 && b.length > 1";

pub struct Sample {
    pub requires: String,
    /// With `\result` and `\old(...)`.
    pub ensures: String,
    /// Everything, or these places.
    pub assignable: Option<Vec<&'static str>>,
    /// When an `ArithmeticException` may leave it.
    pub signals: Option<String>,
    pub body: String,
    pub has_loop_or_call: bool,
}

struct Writer<'w> {
    random: &'w mut Random,
    /// Earlier methods that may be called.
    callees: usize,
    has_loop_or_call: bool,
    names: usize,
}

impl Writer<'_> {
    fn number(&mut self, depth: usize) -> String {
        let mut inner = || self.number(depth.saturating_sub(1));
        if depth == 0 {
            let kind =
                self.random.pick(&[&CONSTANTS[..], &["x", "y", "x", "w", "(int) z", "a.length"], &["x", "y"], &PLACES]);
            return self.random.pick(kind).to_owned();
        }
        let (left, right) = (inner(), inner());
        match self.random.below(12) {
            0..=3 => format!("({left} {} {right})", self.random.pick(&["+", "-", "+", "&", "|", "^"])),
            4 => format!("({left} {} {right})", self.random.pick(&["<<", ">>", ">>>"])),
            5 | 6 => format!(
                "({left} {} {})",
                self.random.pick(&["*", "/", "%", "<<", ">>", ">>>", "&"]),
                self.random.pick(&CONSTANTS[1..])
            ),
            7 => format!("({left} {} ({right} & 3))", self.random.pick(&["/", "%"])),
            8 => format!("(({}) {left})", self.random.pick(&["byte", "short", "char"])),
            9 => format!(
                "((int) ((z + {left}) {} {}))",
                self.random.pick(&[">>", ">>>", "<<", "/"]),
                self.random.pick(&["3", "33", "65"])
            ),
            10 => format!("({} ? {left} : {right})", self.condition(depth - 1)),
            _ => format!("({} {left})", self.random.pick(&["-", "~"])),
        }
    }

    fn relation(&mut self) -> &'static str {
        self.random.pick(&["<", "<=", "==", "!=", ">", ">="])
    }

    fn condition(&mut self, depth: usize) -> String {
        match self.random.below(8) {
            0 => self.random.pick(&["c", "p == q", "p != q", "a == b", "a != b", "z < x"]).to_owned(),
            1 if depth > 0 => format!(
                "({} {} {})",
                self.condition(depth - 1),
                self.random.pick(&["&&", "||"]),
                self.condition(depth - 1)
            ),
            _ => format!("{} {} {}", self.number(depth), self.relation(), self.number(0)),
        }
    }

    fn block(&mut self, depth: usize) -> String {
        (0..1 + self.random.below(2)).map(|_| self.statement(depth) + "\n").collect()
    }

    fn statement(&mut self, depth: usize) -> String {
        self.names += 1;
        let name = format!("v{}", self.names);
        match self.random.below(if depth == 0 { 6 } else { 13 }) {
            0 | 1 => format!("r {} {};", self.random.pick(&["=", "+=", "^="]), self.number(1)),
            2 => format!("{} {} {};", self.random.pick(&PLACES), self.random.pick(&["+=", "-=", "|="]), self.number(1)),
            3 => format!("{}{};", self.random.pick(&PLACES), self.random.pick(&["++", "--"])),
            4 => format!("r += {};", self.random.pick(&["1", "2", "-1", "100"])),
            5 => self
                .random
                .pick(&["p = q;", "a = b;", "p = new Cell();", "b = new int[2];", "x++;", "y = r;"])
                .to_owned(),
            6 | 7 => format!(
                "if ({}) {{\n{}}} else {{\n{}}}",
                self.condition(1),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            8 => format!(
                "switch ({} & 7) {{\ncase 0: case 5: {}case 1: {}break;\ndefault: {}}}",
                self.number(0),
                self.block(0),
                self.block(0),
                self.block(0)
            ),
            9 => {
                let caught = self.random.pick(&["ArithmeticException", "RuntimeException", "NullPointerException"]);
                format!("try {{\n{}}} catch ({caught} {name}) {{\n{}}}", self.block(depth - 1), self.block(0))
            }
            10 => format!("try {{\n{}}} finally {{\nr++;\n}}", self.block(depth - 1)),
            11 if self.callees > 0 => {
                self.has_loop_or_call = true;
                format!("r += m{}(y, {}, z, w, c, b, a, q, p);", self.random.below(self.callees), self.number(0))
            }
            _ => {
                self.has_loop_or_call = true;
                let invariant = if self.random.below(3) == 0 { self.condition(0) } else { SAFE.to_owned() };
                format!(
                    "//@ loop_invariant {invariant};\nfor (int {name} = 0; {name} < (y & 3); {name}++) {{\n{}}}",
                    self.block(depth - 1)
                )
            }
        }
    }

    /// Claims that are true often enough for many to be proved.
    fn claim(&mut self, returned: &str) -> String {
        let place = self.random.pick(&PLACES[..6]);
        match self.random.below(7) {
            0 | 1 => format!(r"{place} == \old({place})"),
            2 => format!(r"\result == \old({returned})"),
            3 => format!(r"\result != {}", self.random.pick(&CONSTANTS)),
            4 => format!(r"!\old({}) || \result {} {}", self.condition(0), self.relation(), self.number(0)),
            5 => format!(r"{place} {} \old({})", self.relation(), self.number(1)),
            _ => format!(r"\result {} {}", self.relation(), self.random.pick(&CONSTANTS)),
        }
    }
}

/// The method `m{number}`, which may call those before it.
pub fn sample(random: &mut Random, number: usize) -> Sample {
    let mut writer = Writer { random, callees: number, has_loop_or_call: false, names: 0 };
    let (returned, statements) = (writer.number(2), writer.block(2));
    let body = format!("int r = {returned};\n{statements}return r;");
    let requires = match writer.random.below(8) {
        0 => writer.condition(0),
        1..=3 => format!("{SAFE} && {}", writer.condition(1)),
        _ => SAFE.to_owned(),
    };
    let assignable =
        (writer.random.below(3) == 0).then(|| PLACES.into_iter().filter(|_| writer.random.below(4) > 0).collect());
    let signals = (writer.random.below(3) > 0)
        .then(|| if writer.random.below(4) == 0 { writer.condition(0) } else { "true".into() });
    Sample {
        requires,
        ensures: writer.claim(&returned),
        assignable,
        signals,
        body,
        has_loop_or_call: writer.has_loop_or_call,
    }
}

impl Sample {
    pub fn method(&self, number: usize) -> String {
        let mut text = format!("//@ requires {};\n//@ ensures {};\n", self.requires, self.ensures);
        let places = |places: &Vec<_>| if places.is_empty() { r"\nothing".into() } else { places.join(", ") };
        text.extend(self.assignable.as_ref().map(|it| format!("//@ assignable {};\n", places(it))));
        text.extend(self.signals.as_ref().map(|it| format!("//@ signals (ArithmeticException e) {it};\n")));
        text + &format!("static int m{number}({PARAMETERS}) {{\n{}\n}}\n", self.body)
    }

    /// Calls the method, and says how that broke its contract: `null` if it did not, and "skip" without its precondition.
    pub fn check(&self, number: usize) -> String {
        let (mut ensures, mut olds) = (self.ensures.replace(r"\result", "result"), String::new());
        while let Some((before, after)) = ensures.split_once(r"\old") {
            let mut open = 0;
            let is_end = |character| {
                open += i32::from(character == '(') - i32::from(character == ')');
                open == 0
            };
            let (expression, rest) = after.split_at(after.find(is_end).unwrap() + 1);
            let (name, ty) = (format!("old{}", olds.len()), if before.ends_with('!') { "Boolean" } else { "Integer" });
            olds += &format!(
                "{ty} {name} = null; try {{ {name} = {}{expression}; }} catch (RuntimeException e) {{}}\n",
                if ty == "Integer" { "(int) " } else { "" }
            );
            ensures = format!("{before}{name}.{}Value(){rest}", if ty == "Integer" { "int" } else { "boolean" });
        }
        let frame = self.assignable.as_ref().map_or("null".into(), |places| format!("\"{}\"", places.join(", ")));
        format!(
            r#"static String check{number}({PARAMETERS}) {{
                try {{ if (!({})) return "skip"; }} catch (RuntimeException e) {{ return "skip"; }}
                {olds}int result = 0;
                Runner.Frame frame = new Runner.Frame({frame}, y, a, b, p, q);
                RuntimeException thrown = null;
                try {{ result = m{number}(x, y, z, w, c, a, b, p, q); }} catch (RuntimeException e) {{ thrown = e; }}
                if (!frame.isKept()) return "assignable";
                try {{
                    if (thrown == null) return ({ensures}) ? null : "ensures";
                    return thrown instanceof ArithmeticException && ({}) ? null : thrown.getClass().getSimpleName();
                }} catch (RuntimeException e) {{ return "undefined"; }}
            }}
            "#,
            self.requires,
            self.signals.as_deref().unwrap_or("false"),
        )
    }
}
