//! A method's control-flow graph. It needs no types, so it shows unsafe and dead code as it stands.

use std::collections::{BTreeMap, BTreeSet};

use classgate_classfile::{ClassFile, Code, Instruction, Opcode, utf8};
use classgate_typing::{Environment, Fault};

use crate::engine::{Blocks, Layout, MemoryLimit};
use crate::export::shortened;
use crate::limits::{EXPORTED_MOVE_BYTES, NODE_LINES, PROBE_STEPS};
use crate::{Block, Edge, EdgeKind};

/// The nodes by the offset of their first instruction.
type Graph<'i> = BTreeMap<u32, Node<'i>>;

struct Node<'i> {
    run: &'i [Instruction<'i>],
    /// Each edge's target and kind, with the parts of its label.
    edges: BTreeMap<(u32, EdgeKind), Vec<String>>,
}

/// The blocks of `instructions`, which are those of `code` as far as it can be decoded.
pub(crate) fn blocks(
    class: &ClassFile<'_>,
    code: &Code<'_>,
    instructions: &[Instruction<'_>],
    budget: &mut impl Environment,
    memory: MemoryLimit,
) -> Result<Vec<Block>, Fault> {
    let mut blocks = Blocks::default();
    // A jump that leads astray is drawn as such.
    _ = blocks.find(code, &mut Layout::default());
    let runs =
        instructions.chunk_by(|_, next| blocks.get(next.offset).is_none()).flat_map(|run| run.chunks(NODE_LINES));

    let (mut graph, mut bytes) = (Graph::new(), 0);
    for run in runs {
        let (start, last) = (run[0].offset, &run[run.len() - 1]);
        let mut node = Node { run, edges: BTreeMap::new() };
        let mut add = |target, kind, label: Option<String>| node.edges.entry((target, kind)).or_default().extend(label);
        if let Some(switch) = last.switch() {
            switch.cases().for_each(|(key, target)| add(target, EdgeKind::Case, Some(key.to_string())));
            add(switch.default, EdgeKind::Case, Some("default".to_owned()));
        } else if let Some(target) = last.branch_target() {
            let (kind, label) = match last.opcode {
                opcode if opcode.is_jsr() => (EdgeKind::Call, Some("jsr")),
                opcode => (EdgeKind::Jump, opcode.falls_through().then_some("taken")),
            };
            add(target, kind, label.map(str::to_owned));
        }
        if last.opcode.falls_through() {
            add(last.next_offset(), EdgeKind::Next, None);
        }
        budget.spend(code.handlers().len())?;
        for handler in code.handlers().filter(|handler| handler.covers(start)) {
            let caught = class.pool.class_name(handler.catch_type).unwrap_or(b"any");
            add(handler.target.into(), EdgeKind::Exception, Some(shortened(&utf8::decode(caught))));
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
        for ret in returns_of(budget, entry, &graph)? {
            bytes += EXPORTED_MOVE_BYTES * points.len();
            memory.allow(bytes)?;
            let edges = points.iter().map(|&point| ((point, EdgeKind::Return), vec!["ret".to_owned()]));
            graph.get_mut(&ret).expect("it was found in the graph").edges.extend(edges);
        }
    }
    Ok(graph.into_values().map(Node::into_block).collect())
}

impl Node<'_> {
    fn into_block(self) -> Block {
        let edge =
            |((target, kind), parts): (_, Vec<String>)| Edge { target, kind, label: shortened(&parts.join(", ")) };
        Block {
            offset: self.run[0].offset,
            instruction_count: self.run.len() as u32,
            edges: self.edges.into_iter().map(edge).collect(),
        }
    }
}

/// The `ret`s that can be reached from a subroutine's entry while the local in which it stores its address still holds
/// it. If it does not start by storing its address, they are all that can be reached.
fn returns_of(budget: &mut impl Environment, entry: u32, graph: &Graph<'_>) -> Result<Vec<u32>, Fault> {
    let stored = |instruction: &Instruction<'_>| instruction.opcode.is_store().then(|| instruction.local());
    let holder = graph.get(&entry).and_then(|node| stored(&node.run[0]));
    let (mut returns, mut seen, mut pending) = (Vec::new(), BTreeSet::from([entry]), vec![entry]);
    while let Some(start) = pending.pop() {
        let Some(Node { run, edges }) = graph.get(&start) else { continue };
        budget.spend(run.len() + PROBE_STEPS * (1 + edges.len()))?;
        let last = &run[run.len() - 1];
        if last.opcode == Opcode::Ret && holder.is_none_or(|local| local == last.local()) {
            returns.push(start);
        }
        let is_lost = holder.is_some() && run.iter().any(|it| it.offset != entry && stored(it) == holder);
        let is_followed = |kind| kind == EdgeKind::Exception || (kind != EdgeKind::Return && !is_lost);
        let targets = edges.keys().filter(|&&(_, kind)| is_followed(kind)).map(|&(target, _)| target);
        let after_call = last.opcode.is_jsr().then(|| last.next_offset());
        pending.extend(targets.chain(after_call).filter(|&target| seen.insert(target)));
    }
    Ok(returns)
}
