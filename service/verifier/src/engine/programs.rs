//! Random methods for the engines' property tests.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_typing::{Dialect, Rulebook};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::{Engines, Rules};
use crate::judge::Sequel;
use crate::loading::Entry;
use crate::methods::Methods;
use crate::{ClassOutcome, Control, Engine, Job, Options};

/// Ways to push a value, with the letter of the instructions that store it.
const VALUES: [(&str, char); 10] = [
    ("iconst_0", 'i'),
    ("lconst_0", 'l'),
    ("aconst_null", 'a'),
    ("ldc \"text\"", 'a'),
    ("getstatic A/a Ljava/util/ArrayList;", 'a'),
    ("getstatic A/b Ljava/util/LinkedList;", 'a'),
    ("getstatic A/c Ljava/util/List;", 'a'),
    ("getstatic A/d [Ljava/lang/Integer;", 'a'),
    ("getstatic A/e [Ljava/lang/Long;", 'a'),
    ("getstatic A/f [[I", 'a'),
];
/// Ways to use the value of a local.
const DEMANDS: [&str; 6] = [
    "iload #\npop",
    "lload #\npop2",
    "aload #\npop",
    "aload #\nputstatic A/g Ljava/util/AbstractList;",
    "aload #\nputstatic A/c Ljava/util/List;",
    "aload #\niconst_0\naaload\nastore_1",
];
/// Gives each local what its demand needs, so that a use fails only after an assignment has spoiled it.
const PROLOGUE: &str = "aconst_null\nastore_1\naconst_null\nastore_2\niconst_0\nistore_3\nlconst_0\nlstore 4";
/// Local 0 is the condition and 1 always a reference; 2 to 5 take anything; return addresses lie above.
const FIRST_ADDRESS: usize = 7;

#[derive(Clone, Debug)]
enum Statement {
    Assign {
        local: usize,
        value: usize,
    },
    CopyReference {
        to: usize,
    },
    Break,
    /// An instruction sequence that needs something of a local, and may not get it.
    Use {
        local: usize,
        demand: usize,
    },
    /// Leaves one of two values on the stack while the block runs, and then drops it.
    Carry(usize, usize, Vec<Statement>),
    If(Vec<Statement>, Vec<Statement>),
    While(Vec<Statement>),
    Catch(Vec<Statement>, Vec<Statement>),
    Finally(Vec<Statement>, Vec<Statement>),
    /// A subroutine that calls another, which returns from both.
    TwoLevels(Vec<Statement>, Vec<Statement>),
}

/// What a program may have, beyond assignments and control flow that every verifier accepts.
#[derive(Clone, Copy)]
pub(crate) struct Features {
    pub subroutines: bool,
    pub hazards: bool,
    /// How deep statements nest. In a large program some hazard nearly always strikes.
    pub depth: u32,
}

fn statements(features: Features) -> impl Strategy<Value = Vec<Statement>> {
    let leaf = prop_oneof![
        4 => (2..6usize, 0..VALUES.len()).prop_map(|(local, value)| Statement::Assign { local, value }),
        2 => (2..VALUES.len()).prop_map(|value| Statement::Assign { local: 1, value }),
        1 => (2..6usize).prop_map(|to| Statement::CopyReference { to }),
        1 => Just(Statement::Break),
        1 => (0..DEMANDS.len()).prop_map(move |demand| {
            let local = [3, 4, 2, 1, 1, 2][demand];
            if features.hazards { Statement::Use { local, demand } } else { Statement::CopyReference { to: 2 } }
        }),
    ];
    let statement = leaf.prop_recursive(features.depth, 40, 3, move |inner| {
        let block = prop::collection::vec(inner, 1..3);
        (0..7, block.clone(), block, 0..4usize, 2..6usize).prop_map(move |(kind, one, other, left, right)| match kind {
            0 => Statement::If(one, other),
            1 => Statement::While(one),
            2 => Statement::Catch(one, other),
            3 if features.hazards && left != 1 => Statement::Carry(left, right, one),
            _ if !features.subroutines => Statement::If(one, other),
            4 => Statement::TwoLevels(one, other),
            _ => Statement::Finally(one, other),
        })
    });
    prop::collection::vec(statement, 2..5)
}

/// Compiles statements as javac did up to Java 1.4, except that a `break` skips the `finally` blocks on its way.
#[derive(Default)]
struct Compiler {
    labels: usize,
    catches: String,
}

impl Compiler {
    fn block(&mut self, block: &[Statement], address: usize, exit: &str) -> String {
        block.iter().map(|statement| self.statement(statement, address, exit)).collect::<Vec<_>>().join("\n")
    }

    fn statement(&mut self, statement: &Statement, address: usize, exit: &str) -> String {
        self.labels += 1;
        let [start, end, handler, sub, done] =
            ["Start", "End", "Handler", "Sub", "Done"].map(|name| format!("{name}{}", self.labels));
        let (first, second) = match statement {
            Statement::Assign { local, value } => {
                return format!("{}\n{}store {local}", VALUES[*value].0, VALUES[*value].1);
            }
            Statement::CopyReference { to } => return format!("aload_1\nastore {to}"),
            Statement::Break => return format!("iload_0\nifeq {exit}"),
            Statement::Use { local, demand } => return DEMANDS[*demand].replace('#', &local.to_string()),
            Statement::Carry(left, right, body) => {
                let (left, right, body) = (VALUES[*left].0, VALUES[*right].0, self.block(body, address, exit));
                return format!("iload_0\nifeq {end}\n{left}\ngoto {done}\n{end}:\n{right}\n{done}:\n{body}\npop");
            }
            Statement::While(body) => {
                return format!(
                    "{start}:\niload_0\nifeq {done}\n{}\ngoto {start}\n{done}:\nnop",
                    self.block(body, address, &done)
                );
            }
            Statement::If(one, other)
            | Statement::Catch(one, other)
            | Statement::Finally(one, other)
            | Statement::TwoLevels(one, other) => {
                (self.block(one, address + 2, exit), self.block(other, address + 2, exit))
            }
        };
        if matches!(statement, Statement::Catch(..) | Statement::Finally(..)) {
            self.catches += &format!(".catch all from {start} to {end} using {handler}\n");
        }
        let (guarded, next) = (format!("{start}:\n{first}\n{end}:"), address + 1);
        let body = match statement {
            Statement::If(..) => format!("iload_0\nifeq {end}\n{first}\ngoto {done}\n{end}:\n{second}"),
            Statement::Catch(..) => format!("{guarded}\ngoto {done}\n{handler}:\nastore_1\n{second}"),
            Statement::Finally(..) => format!(
                "{guarded}\njsr {sub}\ngoto {done}\n{handler}:\nastore {next}\njsr {sub}\naload {next}\nathrow\n\
                 {sub}:\nastore {address}\n{second}\nret {address}"
            ),
            _ => format!(
                "jsr {start}\ngoto {done}\n{start}:\nastore {address}\n{first}\njsr {sub}\nreturn\n\
                 {sub}:\npop\n{second}\nret {address}"
            ),
        };
        format!("{body}\n{done}:\nnop")
    }
}

fn jasmin(program: &[Statement]) -> String {
    let mut compiler = Compiler::default();
    let code = compiler.block(program, FIRST_ADDRESS, "Exit");
    format!(
        ".method static m(ILjava/lang/String;)V\n.limit stack 6\n{PROLOGUE}\n{code}\nExit:\nreturn\n{}.end method\n",
        compiler.catches
    )
}

pub(super) fn seeded() -> TestRng {
    TestRng::deterministic_rng(RngAlgorithm::ChaCha)
}

/// A property of a method, which `--engine infer` has judged.
type Property<'p> = &'p (dyn Fn(&ClassOutcome, &mut Methods<'_, '_>) -> Result<(), TestCaseError> + Sync);

impl Sequel for Property<'_> {
    type Output = Result<(), TestCaseError>;

    fn follow(&self, _: Entry, outcome: &ClassOutcome, methods: Option<&mut Methods<'_, '_>>) -> Self::Output {
        self(outcome, methods.unwrap())
    }
}

/// Puts `property` to `cases` seeded programs.
pub(crate) fn check(features: Features, cases: u32, property: Property<'_>) {
    let platform = Platform::builtin(Platform::NEWEST).unwrap();
    let options = Options { engine: Engine::Infer, ..Options::default() };
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    let mut runner =
        TestRunner::new_with_rng(Config { cases, failure_persistence: None, ..Config::default() }, seeded());
    let result = runner.run(&statements(features).prop_map(|program| jasmin(&program)), |text| {
        let inputs = [Input::from_bytes("Main.j", text.into_bytes(), &OpenOptions::default()).unwrap()];
        let job = Job { inputs: &inputs, class_path: &[], platform: &platform, options: &options };
        crate::run::run(&job, &control, &property).unwrap().1.remove(0)
    });
    result.unwrap();
}

/// Runs `work` on the program's one method, with no limit on its steps.
pub(crate) fn with_rules<T>(
    methods: &mut Methods<'_, '_>,
    dialect: Dialect,
    work: impl FnOnce(&mut Engines, &mut Rules<'_, '_, '_>) -> T,
) -> T {
    let method = methods.class.file.methods().next().unwrap();
    let code = methods.code_of(&method).unwrap();
    methods.scope.begin_method(u64::MAX);
    work(methods.engines, &mut Rulebook::new(&mut methods.scope, methods.class, &method, &code, dialect).unwrap())
}
