//! The order in which a function's blocks run, and the registers that each needs.

use crate::reader::ir::{BlockId, Function, Register};
use std::collections::BTreeSet;

/// A weak topological order (Bourdoncle, 1993): every edge goes forwards, or to the head of a loop that
/// it is in.
pub(super) enum Element {
    Block(BlockId),
    Loop(Nest),
}

pub(super) struct Nest {
    pub(super) head: BlockId,
    /// It starts with the head.
    pub(super) body: Vec<Element>,
    pub(super) blocks: BTreeSet<BlockId>,
}

pub(super) struct Plan {
    pub(super) order: Vec<Element>,
    /// By block, the registers whose values at its start may be read, those of its phis among them.
    pub(super) live: Vec<Vec<Register>>,
    /// The blocks that can be reached, each after those that it leads to, but for edges that close a loop.
    pub(super) postorder: Vec<BlockId>,
    /// By block, those that lead to it.
    sources: Vec<Vec<BlockId>>,
}

impl Plan {
    pub(super) fn new(function: &Function) -> Self {
        let postorder = postorder(function, BlockId(0), |_| true);
        let mut sources = vec![Vec::new(); function.blocks.len()];
        for &block in &postorder {
            function.blocks[block.0]
                .end
                .what
                .successors()
                .into_iter()
                .for_each(|to| sources[to.0].push(block));
        }
        let forwards: Vec<_> = postorder.iter().rev().copied().collect();
        Self {
            order: components(&forwards, &sources),
            live: liveness(function, &forwards, &sources),
            postorder,
            sources,
        }
    }

    /// The same loop with the head of one inside it, if every way round passes that. The two are then one.
    pub(super) fn flattened(
        &self,
        function: &Function,
        outer: &Nest,
        inner: &Nest,
    ) -> Option<Nest> {
        let mut forwards = postorder(function, inner.head, |block| outer.blocks.contains(&block));
        forwards.reverse();
        let Some(Element::Loop(nest)) = components(&forwards, &self.sources).pop() else {
            return None;
        };
        let is_straight =
            nest.body.iter().any(|it| matches!(it, Element::Block(block) if *block == outer.head));
        is_straight.then_some(nest)
    }
}

fn postorder(
    function: &Function,
    start: BlockId,
    is_inside: impl Fn(BlockId) -> bool,
) -> Vec<BlockId> {
    let visit = |block: BlockId| (block, function.blocks[block.0].end.what.successors());
    let (mut seen, mut stack, mut order) =
        (BTreeSet::from([start]), vec![visit(start)], Vec::new());
    while let Some((block, successors)) = stack.last_mut() {
        match successors.pop() {
            Some(next) => stack.extend((is_inside(next) && seen.insert(next)).then(|| visit(next))),
            None => {
                order.push(*block);
                stack.pop();
            }
        }
    }
    order
}

/// Kosaraju's second pass, again inside each component without its head.
fn components(forwards: &[BlockId], sources: &[Vec<BlockId>]) -> Vec<Element> {
    let (mut left, mut order) = (BTreeSet::from_iter(forwards.iter().copied()), Vec::new());
    for (position, &head) in forwards.iter().enumerate() {
        if !left.contains(&head) {
            continue;
        }
        let (mut blocks, mut waiting) = (BTreeSet::new(), sources[head.0].clone());
        while let Some(block) = waiting.pop() {
            if left.remove(&block) {
                blocks.insert(block);
                waiting.extend(&sources[block.0]);
            }
        }
        order.push(if left.remove(&head) {
            Element::Block(head)
        } else {
            let inner =
                forwards[position + 1..].iter().copied().filter(|block| blocks.contains(block));
            let mut body =
                crate::deep(|| components(&Vec::from_iter(inner.take(blocks.len() - 1)), sources));
            body.insert(0, Element::Block(head));
            Element::Loop(Nest { head, body, blocks })
        });
    }
    order
}

/// From each use, back to the definition.
fn liveness(
    function: &Function,
    blocks: &[BlockId],
    sources: &[Vec<BlockId>],
) -> Vec<Vec<Register>> {
    let (mut homes, mut uses) = (vec![None; function.widths.len()], Vec::new());
    for &id in blocks {
        let block = &function.blocks[id.0];
        for phi in &block.phis {
            homes[phi.result.0] = Some((id, true));
            uses.extend(phi.sources.iter().copied());
        }
        for operation in block.operations.iter().map(|it| &it.what) {
            operation.results().iter().for_each(|result| homes[result.0] = Some((id, false)));
            uses.extend(operation.operands().into_iter().map(|operand| (id, operand)));
        }
        uses.extend(block.end.what.operands().iter().map(|&operand| (id, operand)));
    }
    let mut uses = Vec::from_iter(
        uses.into_iter().filter_map(|(block, operand)| Some((block, operand.register()?))),
    );
    let mut live = vec![BTreeSet::new(); function.blocks.len()];
    while let Some((block, register)) = uses.pop() {
        match homes[register.0] {
            Some((home, is_phi)) if home == block => {
                live[block.0].extend(is_phi.then_some(register))
            }
            _ if live[block.0].insert(register) => {
                uses.extend(sources[block.0].iter().map(|&from| (from, register)))
            }
            _ => {}
        }
    }
    live.into_iter().map(Vec::from_iter).collect()
}
