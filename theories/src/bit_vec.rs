use crate::Expressions;
use kmt::{Test, Theory, Var, kmt, kmt_test};

/// Boolean variables.
///
/// `flip(b)` stands for `b = T; b := F + b = F; b := T`.
///
/// ```
/// kmt::assert_equiv!(<kmt_theories::BitVec> b = T; flip(b), b = T; b := F);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[sugar(action = "flip({b})", |b: Var| kmt!(#b = T; #b := F + #b = F; #b := T))]
#[non_exhaustive]
pub enum BitVec {
    /// `b = v`
    #[theory(test = "{b} = {v}", not = "{b} != {v}", yielding(test = "{b} == {v}"))]
    #[theory(equals(b, v), simplify_not = Is { b, v: !v })]
    Is {
        /// The variable.
        b: Var,
        /// `T` or `F`.
        v: bool,
    },

    /// `b := v`, or `set(b, v)`
    #[theory(action = "{b} := {v}", action = "set({b}, {v})", writes = b, run = |_| v)]
    Assign {
        /// The variable.
        b: Var,
        /// `T` or `F`.
        v: bool,
    },
}

impl Expressions for BitVec {
    type Constant = bool;
    type Value = bool;

    fn equals(var: &Var, constant: &bool) -> Test<Self> {
        kmt_test!(#var = #constant)
    }
}
