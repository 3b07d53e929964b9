//! Walks that visit a shared part once.

use super::{Kind, Term, Test};
use crate::base::{HashMap, HashSet};
use crate::language::Theory;
use kmt_syntax::deep;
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
            Kind::Zero | Kind::One | Kind::Primitive(_) => &[],
            Kind::Not(Test(part)) | Kind::Star(part) => std::slice::from_ref(part),
            Kind::Sum(parts) | Kind::Seq(parts) => parts,
        }
    }

    /// The primitives from left to right, without those inside other primitives.
    pub(crate) fn primitives(&self) -> impl Iterator<Item = &T> {
        let mut seen = HashSet::default();
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            loop {
                let term = stack.pop()?;
                if term.is_shared() && !seen.insert(term.address()) {
                    continue;
                }
                if let Kind::Primitive(primitive) = &term.0.kind {
                    return Some(primitive);
                }
                stack.extend(term.parts().iter().rev());
            }
        })
    }

    /// The same term over another theory, or `None` if `convert` refuses a primitive.
    pub(crate) fn try_map<U: Theory>(&self, convert: &dyn Fn(&T) -> Option<U>) -> Option<Term<U>> {
        match &self.0.kind {
            Kind::Primitive(primitive) => convert(primitive).map(Term::from),
            _ => self.map_with(convert, &mut HashMap::default()),
        }
    }

    fn map_with<U: Theory>(
        &self,
        convert: &dyn Fn(&T) -> Option<U>,
        done: &mut HashMap<Address, Term<U>>,
    ) -> Option<Term<U>> {
        if let Some(mapped) = done.get(&self.address()) {
            return Some(mapped.clone());
        }
        let parts = self.parts().iter().map(|part| deep(|| part.map_with(convert, done)));
        let parts = parts.collect::<Option<Vec<_>>>()?;
        let mapped = match &self.0.kind {
            Kind::Zero => Term::zero(),
            Kind::One => Term::one(),
            Kind::Primitive(primitive) => convert(primitive)?.into(),
            Kind::Not(_) => (!parts[0].to_test()?).into(),
            Kind::Sum(_) => Term::sum(parts),
            Kind::Seq(_) => Term::seq(parts),
            Kind::Star(_) => parts[0].star(),
        };
        if self.is_shared() {
            done.insert(self.address(), mapped.clone());
        }
        Some(mapped)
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
