//! The verifier's method types as messages.

use std::sync::Arc;

use classgate_verifier::{Block, Edge, EdgeKind, FrameTypes, MethodType, Reach, SubroutineRecord, TypedInstruction};

use crate::v1;

impl From<&MethodType> for v1::MethodType {
    fn from(method: &MethodType) -> Self {
        let finding = |finding| v1::Finding::new(&method.input, &method.entry, &method.class, finding);
        let instruction = |instruction| v1::TypedInstruction::new(instruction, method.reach(instruction));
        Self {
            input: method.input.clone(),
            entry: method.entry.clone(),
            class_name: method.class.clone(),
            method: method.method.clone(),
            inferred: method.is_inferred,
            verdict: v1::Verdict::from(method.verdict).into(),
            findings: method.findings.iter().map(finding).collect(),
            instructions: method.instructions.iter().map(instruction).collect(),
            blocks: method.blocks.iter().map(Into::into).collect(),
            uneven_offsets: method.uneven_offsets().collect(),
            not_loadable: method.is_not_loadable().then_some(true),
        }
    }
}

impl v1::TypedInstruction {
    fn new(instruction: &TypedInstruction, reach: Reach) -> Self {
        let reach = match reach {
            Reach::Reached => v1::Reach::Reached,
            Reach::Unreachable => v1::Reach::Unreachable,
            Reach::NotReached => v1::Reach::NotReached,
        };
        Self {
            offset: instruction.offset,
            instruction: instruction.text.clone(),
            line: instruction.line,
            frame: instruction.frame.as_ref().map(Into::into),
            states: instruction.states.iter().map(Into::into).collect(),
            reach: reach.into(),
        }
    }
}

impl From<&Block> for v1::Block {
    fn from(block: &Block) -> Self {
        let edges = block.edges.iter().map(Into::into).collect();
        Self { offset: block.offset, instruction_count: block.instruction_count, edges }
    }
}

impl From<&Edge> for v1::Edge {
    fn from(edge: &Edge) -> Self {
        let kind = match edge.kind {
            EdgeKind::Next => v1::EdgeKind::Next,
            EdgeKind::Jump => v1::EdgeKind::Jump,
            EdgeKind::Case => v1::EdgeKind::Case,
            EdgeKind::Exception => v1::EdgeKind::Exception,
            EdgeKind::Call => v1::EdgeKind::Call,
            EdgeKind::Return => v1::EdgeKind::Return,
        };
        Self { target: edge.target as i32, kind: kind.into(), label: edge.label.clone() }
    }
}

impl From<&FrameTypes> for v1::Frame {
    fn from(frame: &FrameTypes) -> Self {
        let names = |types: &[Arc<str>]| types.iter().map(|name| name.to_string()).collect();
        Self {
            stack: names(&frame.stack),
            locals: names(&frame.locals),
            subroutines: frame.subroutines.iter().map(Into::into).collect(),
        }
    }
}

impl From<&SubroutineRecord> for v1::Subroutine {
    fn from(record: &SubroutineRecord) -> Self {
        Self { entry: record.entry, touched: record.touched.iter().copied().map(u32::from).collect() }
    }
}
