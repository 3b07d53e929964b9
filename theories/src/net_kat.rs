use crate::Expressions;
use kmt::{Constant, Test, Theory, Var};

/// Tracing NetKAT: the fields of a packet, with a `dup` before every update.
///
/// A value is a number, an IPv4 address or a name, and there is always one that no term names.
///
/// ```
/// use kmt_theories::NetKat;
///
/// kmt::assert_equiv!(<NetKat> dst <- 10.0.0.1; dst != local, dst <- 10.0.0.1);
/// kmt::assert_not_equiv!(<NetKat> pt = 1 + pt = 2, 1);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NetKat {
    /// `f = v`
    #[theory(test = "{f} = {v}", not = "{f} != {v}", equals(f, v))]
    Match {
        /// The field.
        f: Var,
        /// The value.
        v: Constant,
    },

    /// `f <- v`
    #[theory(action = "{f} <- {v}", writes = f, run = |_| v)]
    Modify {
        /// The field.
        f: Var,
        /// The value.
        v: Constant,
    },
}

impl Expressions for NetKat {
    type Constant = Constant;
    type Value = Constant;

    fn equals(var: &Var, constant: &Constant) -> Test<Self> {
        let test = Self::Match { f: var.clone(), v: constant.clone() };
        Test::primitive(test).expect("`Match` is a test")
    }
}
