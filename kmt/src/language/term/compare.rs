//! Structural equality and hashing that never unfold shared parts.

use super::traverse::Address;
use super::{Kind, Term, Test};
use crate::base::HashSet;
use kmt_syntax::deep;
use std::cell::RefCell;
use std::hash::{Hash, Hasher};

thread_local! {
    /// The pairs of nodes found equal during the outermost comparison, which keeps them alive.
    /// It is thread-local because a comparison passes through the `PartialEq` of primitives that
    /// hold tests.
    static EQUAL: RefCell<Option<HashSet<(Address, Address)>>> = const { RefCell::new(None) };
}

/// Forgets the pairs when the outermost comparison ends, even by a panic.
struct Outermost;

impl Drop for Outermost {
    fn drop(&mut self) {
        EQUAL.set(None);
    }
}

impl<T: PartialEq> PartialEq for Term<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address() || self.0.hash == other.0.hash && self.same_parts(other)
    }
}

impl<T: PartialEq> Term<T> {
    fn same_parts(&self, other: &Self) -> bool {
        let may_recur = self.is_shared() || other.is_shared();
        compare_once((self.address(), other.address()), may_recur, &|| match (
            &self.0.kind,
            &other.0.kind,
        ) {
            (Kind::Zero, Kind::Zero) | (Kind::One, Kind::One) => true,
            (Kind::Primitive(a), Kind::Primitive(b)) => a == b,
            (Kind::Tag(a), Kind::Tag(b)) => a == b,
            (Kind::Not(_), Kind::Not(_))
            | (Kind::Sum(_), Kind::Sum(_))
            | (Kind::Seq(_), Kind::Seq(_))
            | (Kind::Star(_), Kind::Star(_)) => self.parts() == other.parts(),
            _ => false,
        })
    }
}

fn compare_once(pair: (Address, Address), may_recur: bool, compare: &dyn Fn() -> bool) -> bool {
    let known = EQUAL.with_borrow(|equal| equal.as_ref().map(|equal| equal.contains(&pair)));
    let _outermost = match known {
        Some(true) => return true,
        Some(false) => None,
        None => {
            EQUAL.set(Some(HashSet::default()));
            Some(Outermost)
        }
    };
    let same = deep(compare);
    if same && known.is_some() && may_recur {
        EQUAL.with_borrow_mut(|equal| equal.get_or_insert_default().insert(pair));
    }
    same
}

impl<T: Eq> Eq for Term<T> {}

impl<T> Hash for Term<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl<T: PartialEq> PartialEq for Test<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T: Eq> Eq for Test<T> {}

impl<T> Hash for Test<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}
