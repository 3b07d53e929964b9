use crate::Expressions;
use crate::expressions::is;
use kmt::{Expr, Test, Theory, Var};
use std::collections::BTreeSet;

/// The theory `E`, with unbounded sets of its values.
///
/// ```
/// use kmt_theories::{IncNat, Set};
///
/// kmt::assert_equiv!(<Set<IncNat>> insert(S, j); in(S, 9), (j = 9 + in(S, 9)); insert(S, j));
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = E::Value)]
#[non_exhaustive]
pub enum Set<E: Expressions> {
    /// A test or action of `E`.
    #[theory(embed)]
    Base(E),

    /// `in(s, c)`
    #[theory(test = "in({s}, {c})", member(s, c))]
    In {
        /// The set.
        #[theory(values = BTreeSet<E::Value>)]
        s: Var,
        /// The constant.
        c: E::Constant,
    },

    /// `insert(s, e)`
    #[theory(action = "insert({s}, {e})", stores(s, e, true), trusted)]
    #[pushback(In { c, .. } => is(&e, &c).embed(Base) + unchanged)]
    Insert {
        /// The set.
        s: Var,
        /// A variable of `E`, or a constant.
        e: Expr<E::Constant>,
    },

    /// `remove(s, e)`
    #[theory(action = "remove({s}, {e})", stores(s, e, false), trusted)]
    #[pushback(In { c, .. } => !is(&e, &c).embed(Base) * unchanged)]
    Remove {
        /// The set.
        s: Var,
        /// A variable of `E`, or a constant.
        e: Expr<E::Constant>,
    },
}

impl<E: Expressions> Expressions for Set<E> {
    type Constant = E::Constant;
    type Value = E::Value;

    fn equals(var: &Var, constant: &E::Constant) -> Test<Self> {
        E::equals(var, constant).embed(Self::Base)
    }
}
