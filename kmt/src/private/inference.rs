//! What the derive calls where it infers pushback.

use crate::language::{Pushback, Theory};
use crate::query::inference;
use crate::state::{Domain, Expr, Sort, Var};

/// The written pushback, or else the inferred one. No test is the pushback of `havoc`.
pub fn pushback<T: Theory>(action: &T, test: &T) -> Pushback<T> {
    match action.__written_pushback(test) {
        Pushback::Missing if action.effect().0.chosen().is_none() => {
            inference::pushback(action, test)
                .map_or(Pushback::Missing, |before| Pushback::Test(before.typed_test()))
        }
        written => written,
    }
}

/// A factor or an addend of `affine`.
pub fn coefficient(number: impl Into<u64>) -> u64 {
    number.into()
}

/// Can be the key or the value of `stores`.
#[diagnostic::on_unimplemented(
    message = "the key or the value of `stores` cannot be a `{Self}`",
    label = "expected an `Expr<_>`, a `Var` or a constant"
)]
pub trait Operand {
    /// The type of its constants.
    type Constant: Domain;

    /// The variable or the constant.
    fn operand(&self) -> Expr<Self::Constant>;
}

impl<C: Domain> Operand for Expr<C> {
    type Constant = C;

    fn operand(&self) -> Self {
        self.clone()
    }
}

#[diagnostic::do_not_recommend]
impl<C: Domain> Operand for C {
    type Constant = C;

    fn operand(&self) -> Expr<C> {
        Expr::Const(self.clone())
    }
}

impl Operand for Var {
    type Constant = bool;

    fn operand(&self) -> Expr<bool> {
        Expr::Var(self.clone())
    }
}

/// Whether an action that reads variables of these sorts can be run on all their values.
pub const fn can_tabulate(mut sorts: &[Sort]) -> bool {
    let mut rows = 1_u64;
    while let [sort, others @ ..] = sorts {
        let Some(size) = sort.size() else { return false };
        (rows, sorts) = (rows.saturating_mul(size), others);
    }
    rows <= crate::arena::MAX_ROWS
}
