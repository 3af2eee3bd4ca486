//! Qian's theorem, as a property: whatever the order of the worklist, inference ends in one least type.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_classfile::Instruction;
use classgate_typing::{Dialect, Fault, Flags, Rulebook, State, Type};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::Records;
use crate::engine::Visitor;
use crate::engine::kildall::{Passes, Worklist};
use crate::judge::Sequel;
use crate::loading::Entry;
use crate::methods::Methods;
use crate::{ClassOutcome, Control, Engine, Job, Options, Verdict};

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
    If(Vec<Statement>, Vec<Statement>),
    While(Vec<Statement>),
    Catch(Vec<Statement>, Vec<Statement>),
    Finally(Vec<Statement>, Vec<Statement>),
    /// A subroutine that calls another, which returns from both.
    TwoLevels(Vec<Statement>, Vec<Statement>),
}

fn statements() -> impl Strategy<Value = Vec<Statement>> {
    let leaf = prop_oneof![
        4 => (2..6usize, 0..VALUES.len()).prop_map(|(local, value)| Statement::Assign { local, value }),
        2 => (2..VALUES.len()).prop_map(|value| Statement::Assign { local: 1, value }),
        1 => (2..6usize).prop_map(|to| Statement::CopyReference { to }),
        1 => Just(Statement::Break),
    ];
    let statement = leaf.prop_recursive(4, 40, 3, |inner| {
        let block = prop::collection::vec(inner, 1..3);
        (0..6, block.clone(), block).prop_map(|(kind, one, other)| match kind {
            0 => Statement::If(one, other),
            1 => Statement::While(one),
            2 => Statement::Catch(one, other),
            3 => Statement::TwoLevels(one, other),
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
        ".method static m(ILjava/lang/String;)V\n.limit stack 2\n{code}\nExit:\nreturn\n{}.end method\n",
        compiler.catches
    )
}

struct Shuffled {
    nodes: Vec<usize>,
    random: TestRng,
}

impl Worklist for Shuffled {
    fn reset(&mut self, _: usize) {
        self.nodes.clear();
    }

    fn insert(&mut self, node: usize) {
        if !self.nodes.contains(&node) {
            self.nodes.push(node);
        }
    }

    fn take(&mut self) -> Option<usize> {
        let position = (self.random.next_u32() as usize).checked_rem(self.nodes.len())?;
        Some(self.nodes.swap_remove(position))
    }
}

type Frame = (Vec<Type>, Vec<Type>, Flags, Vec<(u32, Vec<u16>)>);

#[derive(Debug, Default, PartialEq)]
struct Frames(Vec<Option<Frame>>);

impl Visitor for Frames {
    fn visit(&mut self, _: &Instruction<'_>, state: Option<State<'_>>, records: &Records) -> Result<(), Fault> {
        let records = || records.iter().map(|(entry, touched)| (entry, touched.collect())).collect();
        self.0.push(state.map(|state| (state.locals.to_vec(), state.stack.to_vec(), state.flags, records())));
        Ok(())
    }
}

fn infer(methods: &mut Methods<'_, '_>, worklist: &mut impl Worklist) -> Result<Frames, Fault> {
    let method = methods.class.file.methods().next().unwrap();
    let (code, mut frames) = (methods.code_of(&method).unwrap(), Frames::default());
    methods.scope.begin_method(u64::MAX);
    let mut rules = Rulebook::new(&mut methods.scope, methods.class, &method, &code, Dialect::Inference)?;
    methods.engines.infer_in_order(&mut rules, &mut frames, worklist).map(|()| frames)
}

/// Infers the type in ascending passes, and then in random ones.
struct InManyOrders;

impl Sequel for InManyOrders {
    type Output = Vec<Result<Frames, Fault>>;

    fn follow(&self, _: Entry, _: &ClassOutcome, methods: Option<&mut Methods<'_, '_>>) -> Self::Output {
        let methods = methods.unwrap();
        let mut shuffled = Shuffled { nodes: Vec::new(), random: TestRng::deterministic_rng(RngAlgorithm::ChaCha) };
        [infer(methods, &mut Passes::default())]
            .into_iter()
            .chain((0..8).map(|_| infer(methods, &mut shuffled)))
            .collect()
    }
}

#[test]
fn every_order_gives_the_same_least_type() {
    let (platform, options) =
        (Platform::builtin(Platform::NEWEST).unwrap(), Options { engine: Engine::Infer, ..Options::default() });
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    let nested = std::cell::Cell::new(0);
    let config = Config { cases: 300, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let property = |program: Vec<Statement>| {
        let text = jasmin(&program);
        let inputs = [Input::from_bytes("Main.j", text.clone().into_bytes(), &OpenOptions::default()).unwrap()];
        let job = Job { inputs: &inputs, class_path: &[], platform: &platform, options: &options };
        let (outcome, mut types) = crate::run::run(&job, &control, &InManyOrders).unwrap();
        prop_assert_eq!(outcome.verdict, Verdict::Verified, "{:?}\n{}", outcome, text);
        let mut types = types.remove(0).into_iter().map(|inferred| inferred.map(|frames| frames.0));
        let frames = types.next().unwrap().unwrap();
        for other in types {
            let difference =
                other.map(|other| frames.iter().zip(other).enumerate().find(|(_, (one, other))| *one != other));
            prop_assert_eq!(difference, Ok(None), "{}", text);
        }
        nested.set(nested.get() + usize::from(frames.iter().flatten().any(|frame| frame.3.len() >= 3)));
        Ok(())
    };
    runner.run(&statements(), property).unwrap();
    assert!(nested.get() > 50, "only {} programs nest subroutines three deep", nested.get());
}
