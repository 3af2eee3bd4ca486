//! A method's control-flow graph, for Graphviz. It needs no types, so it shows unsafe and dead code as it stands.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};

use classgate_assembler::instruction_text;
use classgate_classfile::{Instruction, Opcode, utf8};
use classgate_typing::{Environment, Fault};

use super::build::decode;
use super::page::{Page, Plain, joined, shortened};
use crate::engine::{Blocks, Layout, MemoryLimit, Rules};
use crate::limits::{EXPORTED_MOVE_BYTES, NODE_LINES, PROBE_STEPS};

/// The nodes by the offset of their first instruction.
pub(super) type Graph = BTreeMap<u32, Node>;

pub(super) struct Node {
    lines: Vec<String>,
    /// Each edge's target and kind, with the parts of its label.
    edges: BTreeMap<(u32, Edge), Vec<String>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Edge {
    Normal,
    Exception,
    Call,
    Return,
}

pub(super) fn graph(rules: &mut Rules<'_, '_, '_>, memory: MemoryLimit) -> Result<Graph, Fault> {
    let (class, code) = (rules.class.file, rules.code);
    let instructions = decode(code)?;
    let mut blocks = Blocks::default();
    // A jump that leads astray is drawn as such.
    _ = blocks.find(code, &mut Layout::default());
    let runs =
        instructions.chunk_by(|_, next| blocks.get(next.offset).is_none()).flat_map(|run| run.chunks(NODE_LINES));
    let runs: BTreeMap<_, _> = runs.map(|run| (run[0].offset, run)).collect();

    let (mut graph, mut bytes) = (Graph::new(), 0);
    for (&start, run) in &runs {
        let line = |it: &Instruction<'_>| format!("{}: {}", it.offset, shortened(&instruction_text(class, it)));
        let mut node = Node { lines: run.iter().map(line).collect(), edges: BTreeMap::new() };
        let mut add = |target, kind, label: Option<String>| node.edges.entry((target, kind)).or_default().extend(label);
        let last = &run[run.len() - 1];
        if let Some(switch) = last.switch() {
            switch.cases().for_each(|(key, target)| add(target, Edge::Normal, Some(key.to_string())));
            add(switch.default, Edge::Normal, Some("default".to_owned()));
        } else if let Some(target) = last.branch_target() {
            let kind = if last.opcode.is_jsr() { Edge::Call } else { Edge::Normal };
            let label = if last.opcode.is_jsr() { Some("jsr") } else { last.opcode.falls_through().then_some("taken") };
            add(target, kind, label.map(str::to_owned));
        }
        if last.opcode.falls_through() {
            add(last.next_offset(), Edge::Normal, None);
        }
        rules.environment.spend(code.handlers().len())?;
        for handler in code.handlers().filter(|handler| handler.covers(start)) {
            let caught = class.pool.class_name(handler.catch_type).unwrap_or(b"any");
            add(handler.target.into(), Edge::Exception, Some(shortened(&utf8::decode(caught))));
            bytes += EXPORTED_MOVE_BYTES;
        }
        memory.allow(bytes)?;
        graph.insert(start, node);
    }

    let mut return_points = BTreeMap::<_, Vec<_>>::new();
    for call in instructions.iter().filter(|instruction| instruction.opcode.is_jsr()) {
        call.targets().for_each(|entry| return_points.entry(entry).or_default().push(call.next_offset()));
    }
    for (entry, points) in return_points {
        for ret in returns_of(rules, entry, &runs, &graph)? {
            bytes += EXPORTED_MOVE_BYTES * points.len();
            memory.allow(bytes)?;
            let edges = points.iter().map(|&point| ((point, Edge::Return), vec!["ret".to_owned()]));
            graph.get_mut(&ret).expect("every run has a node").edges.extend(edges);
        }
    }
    Ok(graph)
}

/// The `ret`s that can be reached from a subroutine's entry while the local in which it stores its address still holds
/// it. If it does not start by storing its address, they are all that can be reached.
fn returns_of(
    rules: &mut Rules<'_, '_, '_>,
    entry: u32,
    runs: &BTreeMap<u32, &[Instruction<'_>]>,
    graph: &Graph,
) -> Result<Vec<u32>, Fault> {
    let stored = |instruction: &Instruction<'_>| instruction.opcode.is_store().then(|| instruction.local());
    let holder = runs.get(&entry).and_then(|run| stored(&run[0]));
    let (mut returns, mut seen, mut pending) = (Vec::new(), BTreeSet::from([entry]), vec![entry]);
    while let Some(start) = pending.pop() {
        let (Some(run), Some(node)) = (runs.get(&start), graph.get(&start)) else { continue };
        rules.environment.spend(run.len() + PROBE_STEPS * (1 + node.edges.len()))?;
        let last = &run[run.len() - 1];
        if last.opcode == Opcode::Ret && holder.is_none_or(|local| local == last.local()) {
            returns.push(start);
        }
        let is_lost = holder.is_some() && run.iter().any(|it| it.offset != entry && stored(it) == holder);
        let is_followed = |kind| kind == Edge::Exception || (kind != Edge::Return && !is_lost);
        let targets = node.edges.keys().filter(|&&(_, kind)| is_followed(kind)).map(|&(target, _)| target);
        let after_call = last.opcode.is_jsr().then(|| last.next_offset());
        pending.extend(targets.chain(after_call).filter(|&target| seen.insert(target)));
    }
    Ok(returns)
}

pub(super) fn write(page: &mut Page, title: &str, graph: &Graph) -> fmt::Result {
    writeln!(page, "digraph method {{\n  label=\"{}\";\n  labelloc=t;", quoted(&shortened(title)))?;
    writeln!(page, "  node [shape=box, fontname=monospace];\n  entry [shape=point];\n  entry -> at_0;")?;
    for (start, node) in graph {
        // A string for each line, since Graphviz limits the length of one.
        let lines = node.lines.iter().map(|line| format!("\"{}\\l\"", quoted(line)));
        writeln!(page, "  at_{start} [label={}];", joined(lines, "\n    + ", ""))?;
        for (&(target, kind), labels) in &node.edges {
            let style = match kind {
                Edge::Normal => "",
                Edge::Exception => ", style=dashed, color=red",
                Edge::Call => ", style=bold, color=blue",
                Edge::Return => ", style=dotted, color=blue",
            };
            writeln!(
                page,
                "  at_{start} -> at_{target} [label=\"{}\"{style}];",
                quoted(&shortened(&labels.join(", ")))
            )?;
        }
    }
    let targets = graph.values().flat_map(|node| node.edges.keys()).map(|&(target, _)| target);
    for stray in targets.filter(|target| !graph.contains_key(target)).collect::<BTreeSet<_>>() {
        writeln!(page, "  at_{stray} [label=\"no instruction at {}\", shape=octagon, color=red];", stray as i32)?;
    }
    writeln!(page, "}}")
}

/// Hostile text, for between the quotes of a label.
fn quoted(text: &str) -> String {
    Plain(text).to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
