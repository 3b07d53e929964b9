//! Expressions, each stored once.

use super::Bounds;
use crate::HashMap;
use crate::bits::{Operator, Relation, Sign, Width};
use std::collections::BTreeSet;
use std::num::NonZero;
use std::ops::Index;
use std::rc::Rc;

/// An expression's parts come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Expr(NonZero<u32>);

/// An input of the run, or something that a loop changes. They are numbered as they are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ObjectId(pub(crate) usize);

/// One case of an address. With no object, the offset is all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub(crate) when: Expr,
    pub(crate) object: Option<ObjectId>,
    pub(crate) offset: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Number(u128),
    Variable(Variable),
    Binary(Operator, Expr, Expr),
    Compare(Relation, Expr, Expr),
    Select(Expr, Expr, Expr),
    Resize(Sign, Expr),
    /// In order of object. On any run that has the address, just one case applies.
    ///
    /// No condition has an address in it, and nor has an offset into an object. So none gets into a term.
    Address(Rc<[Target]>),
}

pub(crate) struct Entry {
    pub(crate) node: Node,
    pub(crate) bounds: Bounds,
    /// The bits that may be set.
    pub(crate) mask: u128,
    pub(crate) has_address: bool,
    pub(crate) newest: Option<Variable>,
}

pub(crate) struct Exprs {
    entries: Vec<Entry>,
    known: HashMap<(Node, Width), Expr>,
    variables: Vec<Expr>,
    cases: usize,
}

impl Expr {
    pub(crate) const FALSE: Self = Self::at(0);
    pub(crate) const TRUE: Self = Self::at(1);

    const fn at(index: usize) -> Self {
        Self(NonZero::<u32>::MIN.saturating_add(index as u32))
    }

    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl Target {
    pub(super) fn among(cases: &[Self], object: Option<ObjectId>) -> Option<Self> {
        cases.binary_search_by_key(&object, |case| case.object).ok().map(|position| cases[position])
    }
}

impl Node {
    /// Those of an address are not among them.
    pub(crate) fn parts(&self) -> impl Iterator<Item = Expr> + use<> {
        let parts = match *self {
            Self::Number(_) | Self::Variable(_) | Self::Address(_) => [None; 3],
            Self::Resize(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) | Self::Compare(_, a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) => [Some(a), Some(b), Some(c)],
        };
        parts.into_iter().flatten()
    }

    pub(super) fn bounds(&self, width: Width, of: impl Fn(Expr) -> Bounds) -> Bounds {
        match *self {
            Self::Number(value) => Bounds::exactly(width, value),
            Self::Variable(_) | Self::Address(_) => Bounds::any(width),
            Self::Binary(operator, a, b) => of(a).binary(operator, of(b)),
            Self::Compare(relation, a, b) => of(a).compare(relation, of(b)),
            Self::Resize(sign, a) => of(a).resize(sign, width),
            Self::Select(condition, a, b) => match of(condition).constant() {
                Some(0) => of(b),
                Some(_) => of(a),
                None => of(a).join(of(b)),
            },
        }
    }
}

impl Index<Expr> for Exprs {
    type Output = Entry;

    fn index(&self, expr: Expr) -> &Entry {
        &self.entries[expr.index()]
    }
}

impl Exprs {
    /// With its share of the tables' slack.
    pub(crate) const BYTES_EACH: u64 = 400;

    pub(crate) fn new() -> Self {
        let mut exprs = Self {
            entries: Vec::new(),
            known: HashMap::default(),
            variables: Vec::new(),
            cases: 0,
        };
        exprs.number(Width::BOOL, 0);
        exprs.number(Width::BOOL, 1);
        exprs
    }

    pub(crate) fn count(&self) -> usize {
        self.entries.len()
    }

    /// The same, with what the cases of addresses take up.
    pub(crate) fn size(&self) -> usize {
        self.entries.len() + self.cases / 8
    }

    pub(crate) fn width(&self, expr: Expr) -> Width {
        self[expr].bounds.width
    }

    pub(crate) fn constant(&self, expr: Expr) -> Option<u128> {
        self[expr].bounds.constant()
    }

    pub(crate) fn number(&mut self, width: Width, value: u128) -> Expr {
        self.intern(Node::Number(width.wrap(value)), width)
    }

    /// A number of the width of `model`.
    pub(crate) fn like(&mut self, model: Expr, value: u128) -> Expr {
        self.number(self.width(model), value)
    }

    pub(crate) fn word(&mut self, value: u64) -> Expr {
        self.number(Width::POINTER, value.into())
    }

    pub(crate) fn next_variable(&self) -> Variable {
        Variable(self.variables.len())
    }

    pub(crate) fn variable(&mut self, width: Width) -> Variable {
        let variable = self.next_variable();
        let expr = self.intern(Node::Variable(variable), width);
        self.variables.push(expr);
        variable
    }

    pub(crate) fn read(&self, variable: Variable) -> Expr {
        self.variables[variable.0]
    }

    /// As it is, unless its bounds leave one value.
    pub(super) fn intern(&mut self, node: Node, width: Width) -> Expr {
        let key = (node, width);
        if let Some(&expr) = self.known.get(&key) {
            return expr;
        }
        let node = &key.0;
        let bounds = node.bounds(width, |part| self[part].bounds);
        let mask = bounds.mask() & self.mask_of(node, width);
        if !matches!(node, Node::Number(_)) && (mask == 0 || bounds.span == 0) {
            return self.number(width, bounds.low & mask);
        }
        let newest = match node {
            Node::Variable(variable) => Some(*variable),
            Node::Address(targets) => targets
                .iter()
                .flat_map(|it| [it.when, it.offset])
                .filter_map(|part| self[part].newest)
                .max(),
            _ => node.parts().filter_map(|part| self[part].newest).max(),
        };
        let has_address =
            matches!(node, Node::Address(_)) || node.parts().any(|part| self[part].has_address);
        debug_assert!(!(has_address && matches!(node, Node::Compare(..))));
        if let Node::Address(cases) = node {
            self.cases += cases.len();
        }
        let expr = Expr::at(self.entries.len());
        self.entries.push(Entry { node: node.clone(), bounds, mask, has_address, newest });
        self.known.insert(key, expr);
        expr
    }

    /// Bounds miss the gaps between fields that are packed in a word.
    fn mask_of(&self, node: &Node, width: Width) -> u128 {
        match *node {
            Node::Binary(Operator::And, a, b) => self[a].mask & self[b].mask,
            Node::Binary(Operator::Or | Operator::Xor, a, b) | Node::Select(_, a, b) => {
                self[a].mask | self[b].mask
            }
            Node::Binary(shift @ (Operator::Shl | Operator::LShr), a, b)
                if let Some(count) = self.constant(b) =>
            {
                shift.apply(width, self[a].mask, count)
            }
            Node::Resize(Sign::Unsigned, a) => self[a].mask,
            _ => width.ones(),
        }
    }

    /// All that these are made of and `enters` accepts, in an order that has parts first.
    pub(crate) fn below(
        &self,
        roots: impl IntoIterator<Item = Expr>,
        enters: impl Fn(Expr) -> bool,
    ) -> Vec<Expr> {
        let (mut waiting, mut found) = (Vec::from_iter(roots), BTreeSet::new());
        while let Some(expr) = waiting.pop() {
            if enters(expr) && found.insert(expr) {
                waiting.extend(self[expr].node.parts());
            }
        }
        found.into_iter().collect()
    }

    /// Its parts that have an address in them, those in the cases of an address too, with parts first.
    pub(crate) fn with_addresses(&self, whole: Expr) -> BTreeSet<Expr> {
        let (mut waiting, mut found) = (vec![whole], BTreeSet::new());
        while let Some(expr) = waiting.pop() {
            if self[expr].has_address && found.insert(expr) {
                match &self[expr].node {
                    Node::Address(cases) => waiting.extend(cases.iter().map(|case| case.offset)),
                    node => waiting.extend(node.parts()),
                }
            }
        }
        found
    }

    /// Works out the value of each in turn, by its index. Its parts must have theirs.
    pub(crate) fn evaluate(
        &self,
        order: &[Expr],
        values: &mut [u128],
        given: impl Fn(Variable) -> u128,
    ) {
        for &expr in order {
            let (width, of) = (self.width(expr), |part: Expr| values[part.index()]);
            values[expr.index()] = match self[expr].node {
                Node::Number(value) => value,
                Node::Variable(variable) => given(variable),
                Node::Binary(operator, a, b) => operator.apply(width, of(a), of(b)),
                Node::Compare(relation, a, b) => relation.holds(self.width(a), of(a), of(b)).into(),
                Node::Select(condition, a, b) => of(if of(condition) == 1 { a } else { b }),
                Node::Resize(sign, a) => sign.resize(of(a), self.width(a), width),
                Node::Address(_) => unreachable!("a program has no address"),
            };
        }
    }

    /// Any word is an address, if only of nothing.
    pub(crate) fn targets(&self, expr: Expr) -> Rc<[Target]> {
        match &self[expr].node {
            Node::Address(targets) => targets.clone(),
            _ => [Target { when: Expr::TRUE, object: None, offset: expr }].into(),
        }
    }

    pub(crate) fn is_address(&self, expr: Expr) -> bool {
        matches!(self[expr].node, Node::Address(_))
    }

    /// Just one of the cases must apply.
    pub(crate) fn address(&mut self, mut cases: Vec<Target>) -> Expr {
        cases.retain(|case| case.when != Expr::FALSE);
        cases.sort_by_key(|case| case.object);
        cases.dedup_by(|later, kept| {
            let is_same = later.object == kept.object;
            if is_same {
                kept.offset = self.select(later.when, later.offset, kept.offset);
                kept.when = self.or(later.when, kept.when);
            }
            is_same
        });
        debug_assert!(
            cases.iter().all(|case| case.object.is_none() || !self[case.offset].has_address)
        );
        match &mut cases[..] {
            [] => return self.word(0),
            [Target { object: None, offset, .. }] => return *offset,
            [only] => only.when = Expr::TRUE,
            _ => {}
        }
        self.intern(Node::Address(cases.into()), Width::POINTER)
    }

    pub(crate) fn pointer(&mut self, object: ObjectId, offset: u64) -> Expr {
        let offset = self.word(offset);
        self.address(vec![Target { when: Expr::TRUE, object: Some(object), offset }])
    }
}
