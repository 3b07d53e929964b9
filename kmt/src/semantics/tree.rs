//! A term with its parts numbered and its defined tests unfolded.

use crate::base::{Budget, Error, HashMap, Ledger, List, Work};
use crate::language::{
    Address, AnyPrimitive, AnyTerm, EffectKind, KeptPrimitive, KeptTerm, Layer, ShapeKind, Tag,
    VariableTable,
};
use kmt_syntax::deep;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ConstructId(u32);

impl ConstructId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(super) enum Construct {
    /// The primitive test or action at this position.
    Primitive(u32),
    /// The memory slot at this position: what a test said in the previous state.
    Previous(u32),
    /// The tag at this position. It counts as no test, nor does what has it, so that a run stops there.
    Tag(u32),
    Not(ConstructId),
    Sum(Range<u32>),
    Seq(Range<u32>),
    Star(ConstructId),
    /// A shared part, which runs once however many threads enter it together.
    Call(ConstructId),
}

/// A shared part becomes a call if it has this many layers of shared parts. Below that, running it
/// for each thread is cheaper, since threads that entered at different times can then merge.
const CALL_AT_LAYERS: usize = 5;

pub(super) struct Tree {
    /// One for each term.
    pub(super) roots: Vec<ConstructId>,
    /// Each node, and whether it is a test.
    pub(super) nodes: List<(Construct, bool)>,
    pub(super) parts: List<ConstructId>,
    pub(super) primitives: List<KeptPrimitive>,
    pub(super) tags: List<Tag>,
    /// The test that each memory slot remembers.
    pub(super) remembered: List<ConstructId>,
    /// For each primitive, the steps that it takes beyond the first.
    pub(super) costs: List<usize>,
    ledger: Ledger,
}

struct Numbering<'a> {
    tree: Tree,
    shared: HashMap<Address, (KeptTerm, ConstructId)>,
    /// `None` while a definition is being unfolded.
    primitives: HashMap<KeptPrimitive, Option<ConstructId>>,
    to_remember: Vec<KeptTerm>,
    budget: &'a Budget,
}

impl Tree {
    pub(super) fn new(terms: &[&dyn AnyTerm], budget: &Budget) -> Work<Self> {
        let (nodes, parts, primitives, tags, remembered, costs, ledger) = Default::default();
        let tree =
            Tree { roots: Vec::new(), nodes, parts, primitives, tags, remembered, costs, ledger };
        let (shared, primitives, to_remember) = Default::default();
        let mut numbering = Numbering { tree, shared, primitives, to_remember, budget };
        numbering.tree.roots =
            terms.iter().map(|&term| numbering.term(term)).collect::<Work<_>>()?;
        while let Some(test) =
            numbering.to_remember.get(numbering.tree.remembered.len()).map(|test| test.keep())
        {
            let node = numbering.term(&*test)?;
            numbering.tree.remembered.push(node);
        }
        numbering.tree.introduce_calls();
        Ok(numbering.tree)
    }

    /// Every variable of the terms.
    pub(super) fn variables(&self, budget: &Budget) -> Work<VariableTable> {
        let mut variables = VariableTable::default();
        for mention in self.primitives.iter().flat_map(|primitive| primitive.variables().mentions) {
            budget.tick()?;
            variables.declare(&mention)?;
        }
        Ok(variables)
    }

    /// The parts of a sum or a sequence.
    pub(super) fn parts_in(&self, range: &Range<u32>) -> &[ConstructId] {
        &self.parts[range.start as usize..range.end as usize]
    }

    /// The action with which some parts of a sequence begin, if only tags come before it.
    pub(super) fn first_action(&self, range: Range<u32>) -> Option<&dyn AnyPrimitive> {
        let mut nodes = self.parts_in(&range).iter().map(|part| &self.nodes[part.index()]);
        match nodes.find(|node| !matches!(node.0, Construct::Tag(_)))? {
            &(Construct::Primitive(action), false) => Some(&*self.primitives[action as usize]),
            _ => None,
        }
    }

    fn children(&self, index: usize) -> &[ConstructId] {
        match &self.nodes[index] {
            (Construct::Sum(parts) | Construct::Seq(parts), false) => self.parts_in(parts),
            (Construct::Star(body), _) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    fn introduce_calls(&mut self) {
        let count = self.nodes.len();
        let mut uses = vec![0_u8; count];
        for child in (0..count).flat_map(|index| self.children(index)) {
            uses[child.index()] = uses[child.index()].saturating_add(1);
        }
        // A node comes after its children.
        let mut layers = vec![0; count];
        for index in 0..count {
            let Some(below) = self.children(index).iter().map(|child| layers[child.index()]).max()
            else {
                continue;
            };
            layers[index] = below + usize::from(uses[index] > 1);
            if uses[index] > 1 && layers[index] >= CALL_AT_LAYERS {
                let call = (Construct::Call(ConstructId(self.nodes.len() as u32)), false);
                let body = std::mem::replace(&mut self.nodes[index], call);
                self.nodes.push(body);
            }
        }
    }
}

impl Numbering<'_> {
    fn add(&mut self, node: Construct, is_test: bool) -> ConstructId {
        self.tree.nodes.push((node, is_test));
        ConstructId(self.tree.nodes.len() as u32 - 1)
    }

    fn term(&mut self, term: &dyn AnyTerm) -> Work<ConstructId> {
        let address = term.shared_address();
        if let Some((_, known)) = address.and_then(|address| self.shared.get(&address)) {
            return Ok(*known);
        }
        self.budget.tick()?;
        let node = deep(|| -> Work<_> {
            let node = match term.layer() {
                Layer::Primitive(primitive) => return self.primitive(primitive),
                Layer::Zero => Construct::Sum(0..0),
                Layer::One if let Some(tag) = term.tag() => {
                    self.tree.tags.push(tag);
                    return Ok(self.add(Construct::Tag(self.tree.tags.len() as u32 - 1), false));
                }
                Layer::One => Construct::Seq(0..0),
                Layer::Not(test) => Construct::Not(self.term(test)?),
                Layer::Sum(count) => Construct::Sum(self.parts(term, count)?),
                Layer::Seq(count) => Construct::Seq(self.parts(term, count)?),
                Layer::Star(body) => Construct::Star(self.term(body)?),
            };
            let is_test = term.is_test()
                && match &node {
                    Construct::Sum(parts) | Construct::Seq(parts) if !self.tree.tags.is_empty() => {
                        self.tree.parts_in(parts).iter().all(|part| self.tree.nodes[part.index()].1)
                    }
                    _ => true,
                };
            Ok(self.add(node, is_test))
        })?;
        if let Some(address) = address {
            self.shared.insert(address, (term.keep(), node));
        }
        Ok(node)
    }

    fn parts(&mut self, term: &dyn AnyTerm, count: usize) -> Work<Range<u32>> {
        let start = self.tree.parts.len();
        self.tree.parts.pad_to(start + count, ConstructId(0));
        for (position, part) in (start..).zip(term.parts()) {
            self.tree.parts[position] = self.term(part)?;
        }
        Ok(start as u32..(start + count) as u32)
    }

    fn primitive(&mut self, primitive: &dyn AnyPrimitive) -> Work<ConstructId> {
        if let Some(known) = self.primitives.get(primitive) {
            return Ok(known.ok_or_else(|| {
                Error::broken_theory(format!("`{primitive}` is defined by itself"))
            })?);
        }
        self.tree.ledger.charge(size_of_val(primitive) + 32);
        let kept = primitive.keep();
        let node = match primitive.is_a_test().then(|| primitive.shape_kind()) {
            Some(ShapeKind::Means(definition)) => {
                self.primitives.insert(kept.clone(), None);
                self.term(&*definition)?
            }
            Some(ShapeKind::Previous(test)) => {
                self.to_remember.push(test);
                self.add(Construct::Previous(self.to_remember.len() as u32 - 1), true)
            }
            shape => {
                let cost = match (shape, (!primitive.is_a_test()).then(|| primitive.effect_kind()))
                {
                    (Some(ShapeKind::Compares(it)), _) => it.left.cost() + it.right.cost(),
                    (Some(ShapeKind::Declared(it)), _) => it.cost(),
                    (_, Some(EffectKind::Declared { place, value })) => {
                        place.cost() + value.map_or(0, |it| it.cost())
                    }
                    (_, Some(EffectKind::Computes { value, .. })) => value.cost(),
                    _ => 0,
                };
                self.budget.ticks(cost / 2)?;
                self.tree.costs.push(cost / 2);
                self.tree.primitives.push(kept.clone());
                self.add(
                    Construct::Primitive(self.tree.primitives.len() as u32 - 1),
                    primitive.is_a_test(),
                )
            }
        };
        self.primitives.insert(kept.clone(), Some(node));
        Ok(node)
    }
}
