//! A method's control-flow graph, for Graphviz.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use classgate_assembler::instruction_text;
use classgate_classfile::Instruction;
use classgate_typing::Fault;

use super::build::decode;
use super::page::{Page, Plain, joined, shortened};
use crate::engine::{MemoryLimit, Rules};
use crate::{Block, Edge, EdgeKind, flow};

pub(super) struct Graph {
    blocks: Vec<Block>,
    /// One for each instruction.
    lines: Vec<String>,
}

pub(super) fn graph(rules: &mut Rules<'_, '_, '_>, memory: MemoryLimit) -> Result<Graph, Fault> {
    let (class, code) = (rules.class.file, rules.code);
    let instructions = decode(code)?;
    let blocks = flow::blocks(class, code, &instructions, rules.environment, memory)?;
    let line = |it: &Instruction<'_>| format!("{}: {}", it.offset, shortened(&instruction_text(class, it)));
    Ok(Graph { blocks, lines: instructions.iter().map(line).collect() })
}

pub(super) fn write(page: &mut Page, title: &str, graph: &Graph) -> fmt::Result {
    writeln!(page, "digraph method {{\n  label=\"{}\";\n  labelloc=t;", quoted(&shortened(title)))?;
    writeln!(page, "  node [shape=box, fontname=monospace];\n  entry [shape=point];\n  entry -> at_0;")?;
    let mut lines = graph.lines.iter();
    for Block { offset: start, instruction_count, edges } in &graph.blocks {
        // A string for each line, since Graphviz limits the length of one.
        let own = lines.by_ref().take(*instruction_count as usize).map(|line| format!("\"{}\\l\"", quoted(line)));
        writeln!(page, "  at_{start} [label={}];", joined(own, "\n    + ", ""))?;
        for Edge { target, kind, label } in edges {
            let style = match kind {
                EdgeKind::Next | EdgeKind::Jump | EdgeKind::Case => "",
                EdgeKind::Exception => ", style=dashed, color=red",
                EdgeKind::Call => ", style=bold, color=blue",
                EdgeKind::Return => ", style=dotted, color=blue",
            };
            writeln!(page, "  at_{start} -> at_{target} [label=\"{}\"{style}];", quoted(label))?;
        }
    }
    let targets = graph.blocks.iter().flat_map(|block| &block.edges).map(|edge| edge.target);
    let is_stray = |target: &u32| graph.blocks.binary_search_by_key(target, |block| block.offset).is_err();
    for stray in targets.filter(is_stray).collect::<BTreeSet<_>>() {
        writeln!(page, "  at_{stray} [label=\"no instruction at {}\", shape=octagon, color=red];", stray as i32)?;
    }
    writeln!(page, "}}")
}

/// Hostile text, for between the quotes of a label.
fn quoted(text: &str) -> String {
    Plain(text).to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
