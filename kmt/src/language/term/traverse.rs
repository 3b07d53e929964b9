//! Walks that visit a shared part once.

use super::{Kind, Term, TermStack, Test};
use crate::base::{HashMap, HashSet};
use crate::language::{AnyPrimitive, AnyTerm, KeptTerm, Layer, Theory};
use kmt_syntax::{Operator, deep};
use std::mem::discriminant;
use std::sync::Arc;

/// The identity of a node, for as long as something keeps that node alive.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Address(usize);

impl<T> Term<T> {
    pub(crate) fn address(&self) -> Address {
        Address(Arc::as_ptr(&self.0).addr())
    }

    /// False only if a walk cannot meet this node twice. Other threads change the answer, so it
    /// may steer what is remembered but never a result.
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub(crate) fn parts(&self) -> &[Term<T>] {
        match &self.0.kind {
            Kind::Zero | Kind::One | Kind::Tag(_) | Kind::Primitive(_) => &[],
            Kind::Not(Test(part)) | Kind::Star(part) => std::slice::from_ref(part),
            Kind::Sum(parts) | Kind::Seq(parts) => parts,
        }
    }

    /// The same term over another theory, or `None` if `convert` refuses a primitive.
    pub(crate) fn try_map<U: Theory>(&self, convert: &dyn Fn(&T) -> Option<U>) -> Option<Term<U>> {
        if let Kind::Primitive(primitive) = &self.0.kind {
            return convert(primitive).map(Term::from);
        }
        let mut stack = Vec::<Term<U>>::new();
        let convert = |primitive: &T| Some(convert(primitive)?.to_term());
        self.push_mapped(&mut Mapping { stack: &mut stack, done: HashMap::default() }, &convert)?;
        stack.pop()
    }

    fn push_mapped(
        &self,
        mapping: &mut Mapping<'_>,
        convert: &dyn Fn(&T) -> Option<KeptTerm>,
    ) -> Option<()> {
        let operator = match &self.0.kind {
            Kind::Primitive(primitive) => {
                let push = |mapping: &mut Mapping<'_>| {
                    convert(primitive).map(|it| mapping.stack.push_term(&*it))
                };
                return match self.is_shared() {
                    true => mapping.push_compound(Operator::Seq(1), Some(self.address()), &push),
                    false => push(mapping),
                };
            }
            Kind::Zero | Kind::Sum(_) => Operator::Sum(self.parts().len()),
            Kind::One | Kind::Tag(_) | Kind::Seq(_) => Operator::Seq(self.parts().len()),
            Kind::Not(_) => Operator::Not,
            Kind::Star(_) => Operator::Star,
        };
        mapping.push_compound(operator, self.is_shared().then(|| self.address()), &|mapping| {
            self.parts().iter().try_for_each(|part| part.push_mapped(mapping, convert))
        })
    }
}

/// A term on its way to another theory.
struct Mapping<'a> {
    stack: &'a mut (dyn TermStack + 'static),
    done: HashMap<Address, KeptTerm>,
}

impl Mapping<'_> {
    fn push_compound(
        &mut self,
        operator: Operator,
        shared: Option<Address>,
        push_parts: &dyn Fn(&mut Self) -> Option<()>,
    ) -> Option<()> {
        if let Some(known) = shared.and_then(|address| self.done.get(&address)) {
            self.stack.push_term(&**known);
            return Some(());
        }
        deep(|| push_parts(self))?;
        self.stack.combine(operator).then_some(())?;
        if let Some(address) = shared {
            let mapped = self.stack.pop_term()?;
            self.stack.push_term(&*mapped);
            self.done.insert(address, mapped);
        }
        Some(())
    }
}

impl dyn AnyTerm {
    /// What it is made of, apart from the tests inside a primitive.
    pub(crate) fn parts(&self) -> impl DoubleEndedIterator<Item = &dyn AnyTerm> {
        let count = match self.layer() {
            Layer::Zero | Layer::One | Layer::Primitive(_) => 0,
            Layer::Not(_) | Layer::Star(_) => 1,
            Layer::Sum(count) | Layer::Seq(count) => count,
        };
        (0..count).map(|index| self.part(index))
    }

    /// The parts of a sequence, or else the term alone.
    pub(crate) fn factors(&self) -> impl Iterator<Item = &dyn AnyTerm> {
        let is_sequence = matches!(self.layer(), Layer::Seq(_));
        is_sequence
            .then(|| self.parts())
            .into_iter()
            .flatten()
            .chain((!is_sequence).then_some(self))
    }

    /// Whether two terms are equal, as far as a few steps can tell: they differ at most in a small top.
    pub(crate) fn is_plainly(&self, other: &dyn AnyTerm) -> bool {
        self.is_within_depth(other, 3)
    }

    /// The same, where parts that lie this deep must be the very same.
    pub(crate) fn is_within_depth(&self, other: &dyn AnyTerm, depth: usize) -> bool {
        const MOST_PARTS: usize = 16;
        self.address() == other.address()
            || match (self.layer(), other.layer()) {
                _ if depth == 0 => false,
                (Layer::Primitive(a), Layer::Primitive(b)) => a.is(b),
                (Layer::Sum(a), Layer::Sum(b)) | (Layer::Seq(a), Layer::Seq(b))
                    if a != b || a > MOST_PARTS =>
                {
                    false
                }
                (a, b) => {
                    discriminant(&a) == discriminant(&b)
                        && self
                            .parts()
                            .zip(other.parts())
                            .all(|(a, b)| a.is_within_depth(b, depth - 1))
                }
            }
    }

    /// The primitives from left to right, without those inside other primitives.
    pub(crate) fn primitives(&self) -> Vec<&dyn AnyPrimitive> {
        let (mut found, mut seen, mut stack) = (Vec::new(), HashSet::default(), vec![self]);
        while let Some(term) = stack.pop() {
            match term.layer() {
                _ if term.shared_address().is_some_and(|address| !seen.insert(address)) => {}
                Layer::Primitive(primitive) => found.push(primitive),
                _ => stack.extend(term.parts().rev()),
            }
        }
        found
    }
}

impl<T: Theory> Term<T> {
    pub(crate) fn primitives(&self) -> impl Iterator<Item = &T> {
        <dyn AnyTerm>::primitives(self).into_iter().map(|primitive| primitive.typed())
    }
}

impl<T> Test<T> {
    /// The same test in a theory that embeds this one, as in `test.embed(Product::Left)`.
    ///
    /// # Panics
    ///
    /// If `wrap` turns a test into an action.
    pub fn embed<U: Theory>(&self, wrap: impl Fn(T) -> U) -> Test<U>
    where
        T: Clone,
    {
        let term = self.try_map(&|primitive| Some(wrap(primitive.clone())));
        term.filter(Term::is_test).map(Test).expect("an embedding takes tests to tests")
    }
}
