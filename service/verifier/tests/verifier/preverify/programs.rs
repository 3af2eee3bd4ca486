//! Random programs with subroutines.
//!
//! Each is a class with a method `static int run(Random script)`. It reports every step to `script.nextInt(id)`,
//! which steers it and sometimes throws, so two versions of it can be compared path by path.

use std::fmt::Write;

use classgate_verifier::{Engine, Options, Rule, TypingRule};
use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use super::newest;
use crate::support::{jasmin, judge, random};

/// Jasmin text of `count` safe classes, with shapes that no compiler makes.
pub fn subroutines(count: usize) -> String {
    let random = &mut random();
    let (platform, options) = (newest(), Options { engine: Engine::Infer, ..Options::default() });
    let is_safe = |text: &String| {
        let outcome = judge(&[jasmin(text)], platform, &options);
        let mut findings = outcome.classes().flat_map(|class| &class.findings);
        findings.all(|finding| finding.rule == Rule::Typing(TypingRule::UnlinkableSubroutine))
    };
    (0..).map(|number| Bytecode::class(random, number)).filter(is_safe).take(count).collect()
}

/// Local 0 is the script, 1 a sum, 2 a reference, 3 a long; those from 5 on hold return addresses.
struct Bytecode<'d> {
    random: &'d mut TestRng,
    text: String,
    labels: usize,
    /// Where code may go to leave the enclosing statements.
    exits: Vec<String>,
    /// The subroutines that it may call.
    callable: Vec<usize>,
    depth: usize,
}

impl Bytecode<'_> {
    fn class(random: &mut TestRng, number: usize) -> String {
        let text = format!(".class Program{number}\n.method static run(Ljava/util/Random;)I\n.limit stack 5\n");
        let mut code = Bytecode { random, text, labels: 0, exits: Vec::new(), callable: Vec::new(), depth: 0 };
        code.emit("iconst_0, istore_1, aconst_null, astore_2, lconst_0, lstore_3");
        code.subroutine(2 + number % 3);
        code.emit("iload_1, lload_3, l2i, iadd, ireturn, .end method");
        code.text
    }

    fn emit(&mut self, lines: &str) {
        writeln!(self.text, "{}", lines.replace(", ", "\n")).unwrap();
    }

    fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    /// Leaves the script's answer on the stack.
    fn ask(&mut self) {
        let id = self.label();
        self.emit(&format!("aload_0, sipush {id}, invokevirtual java/util/Random/nextInt(I)I"));
    }

    fn block(&mut self, size: usize) {
        for _ in 0..=self.random.random_range(0usize..2) {
            self.statement(size);
        }
    }

    fn statement(&mut self, size: usize) {
        let Some(size) = size.checked_sub(1) else { return self.simple() };
        let n = self.label();
        self.exits.push(format!("End{n}"));
        match self.random.random_range(0usize..7) {
            0 => {
                self.emit(&format!("Again{n}:"));
                self.block(size);
                self.ask();
                self.emit(&format!("ifne Again{n}"));
            }
            1 => {
                self.ask();
                let switch = ["tableswitch 1, Case#", "lookupswitch, 2 : Case#"][self.random.random_range(0usize..2)];
                self.emit(&format!("{switch}, default : End#, Case#:").replace('#', &n.to_string()));
                self.block(size);
            }
            2 | 3 => {
                self.emit(&format!("Try{n}: nop"));
                self.block(size);
                self.emit(&format!("goto End{n}, Catch{n}: astore_2"));
                self.block(size);
                let caught = ["all", "java/lang/IllegalStateException", "java/lang/RuntimeException"]
                    [self.random.random_range(0usize..3)];
                self.emit(&format!(".catch {caught} from Try{n} to Catch{n} using Catch{n}"));
            }
            4 => self.simple(),
            _ => self.subroutine(size),
        }
        self.exits.pop();
        self.emit(&format!("End{n}: nop"));
    }

    fn simple(&mut self) {
        match self.random.random_range(0usize..8) {
            0 | 1 if !self.exits.is_empty() => {
                self.ask();
                let exit = self.exits[self.random.random_range(..self.exits.len())].clone();
                self.emit(&format!("ifeq {exit}"));
            }
            2..=4 if !self.callable.is_empty() => {
                let callee = self.callable[self.random.random_range(..self.callable.len())];
                self.emit(&format!("jsr Sub{callee}"));
            }
            5 => self.emit("lload_3, iload_1, i2l, ladd, lstore_3, ldc \"text\", astore_2"),
            6 if self.random.random_range(0usize..30) == 0 => self.emit(".bytes repeat 1500 0"),
            _ => {
                self.ask();
                self.emit("iload_1, iconst_3, imul, iadd, istore_1");
            }
        }
    }

    /// A subroutine, before or after the code that calls it. A jump to its `ret` from an inner one leaves both.
    fn subroutine(&mut self, size: usize) {
        let (n, local, is_first) = (self.label(), 5 + self.depth, self.random.random_range(0usize..3) == 0);
        let callers = |code: &mut Self| {
            code.callable.push(n);
            code.emit(&format!("Callers{n}:"));
            code.block(size);
            code.emit(&format!("jsr Sub{n}, goto After{n}"));
            code.callable.pop();
        };
        self.depth += 1;
        if is_first {
            self.emit(&format!("goto Callers{n}"))
        } else {
            callers(self)
        }
        let prologue =
            ["astore #", "astore #", "nop, astore #", "dup, astore #, pop"][self.random.random_range(0usize..4)];
        self.emit(&format!("Sub{n}: {}", prologue.replace('#', &local.to_string())));
        self.exits.push(format!("Return{n}"));
        self.block(size);
        self.exits.pop();
        self.emit(&format!("Return{n}: ret {local}"));
        if is_first {
            callers(self);
        }
        self.depth -= 1;
        self.emit(&format!("After{n}: nop"));
    }
}

/// Java source of a class with a nest of `finally` blocks.
pub fn java(random: &mut TestRng, name: &str, depth: usize) -> String {
    let body = statement(random, depth, false);
    let locals = "int n = 0; long w = 0; Object o = script;";
    let method = format!("{locals} try {{ {body} }} finally {{ script.nextInt(n); }} return n + (int) w;");
    format!("class {name} {{ static int run(java.util.Random script) {{ {method} }} }}")
}

fn statement(random: &mut TestRng, depth: usize, in_loop: bool) -> String {
    let ask = format!("\nscript.nextInt({})", random.random_range(0usize..10_000));
    let shape = random.random_range(0usize..6);
    if depth == 0 {
        let exit = ["return n;", "throw new Error();", "break;", "continue;"]
            [random.random_range(0usize..if in_loop { 4 } else { 2 })];
        return match shape {
            0 | 1 => format!("if ({ask} == 1) {exit}"),
            2 => format!("o = new StringBuffer({ask} == 0 ? \"a\" : \"b\"); w += n;"),
            _ => format!("n = 3 * n + {ask};"),
        };
    }
    let mut block = |in_loop| {
        let statements = (0..=random.random_range(0usize..2)).map(|_| {
            let depth = random.random_range(..depth);
            statement(random, depth, in_loop)
        });
        format!("{{ {} }}", statements.collect::<String>())
    };
    let (one, other, v) = (block(in_loop || shape == 0), block(in_loop), format!("v{depth}"));
    match shape {
        0 => format!("while ({ask} != 0) {one}"),
        1 => format!("synchronized (o) {one}"),
        2 => format!("try {one} catch (IllegalStateException {v}) {{ o = {v}; }} finally {other}"),
        3 => format!("{{ String {v}; try {{ {v} = \"s\"; {one} }} finally {other} n += {v}.length(); }}"),
        _ => format!("try {one} finally {other}"),
    }
}
