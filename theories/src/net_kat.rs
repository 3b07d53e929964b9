use crate::Expressions;
use kmt::{Constant, Interval, Test, Theory, Var};

/// NetKAT: the fields of a packet. A trace records every update, and a result only each `dup`.
///
/// A value is a number, an IPv4 address or a name, and there is always one that no term names. Only
/// a number is in a range or on either side of a bound, so `f <= 3` is not the negation of `f > 3`.
///
/// ```
/// use kmt_theories::NetKat;
///
/// kmt::assert_equiv!(<NetKat> dst <- 10.0.0.1; dst != local, dst <- 10.0.0.1);
/// kmt::assert_not_equiv!(<NetKat> pt = 1 + pt = 2, 1);
/// kmt::assert_hoare!(<NetKat> dst = 10.1.0.0/16; pt > 1023, dup, dst = 10.0.0.0/8; pt != 1..=80);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NetKat {
    /// `f = v`
    #[theory(test = "{f} = {v}", not = "{f} != {v}", yielding(test = "{f} == {v}"), equals(f, v))]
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

    /// `dup`
    #[theory(yielding(action = "dup"), visible)]
    Dup,

    /// `f = 10.0.0.0/8` or `f = 1024..=65535`
    #[theory(yielding(test = "{f} = {range}", not = "{f} != {range}", test = "{f} == {range}"))]
    #[theory(within(f, range))]
    Within {
        /// The field.
        f: Var,
        /// The prefix or the range.
        range: Interval,
    },

    /// `f < n`
    #[theory(yielding(test = "{f} < {n}"), within(f, below(n)))]
    Below {
        /// The field.
        f: Var,
        /// The bound.
        n: u64,
    },

    /// `f > n`
    #[theory(yielding(test = "{f} > {n}"), within(f, above(n)))]
    Above {
        /// The field.
        f: Var,
        /// The bound.
        n: u64,
    },

    /// `f <= n`
    #[theory(yielding(test = "{f} <= {n}"), within(f, Interval::numbers(0..=n)))]
    AtMost {
        /// The field.
        f: Var,
        /// The bound.
        n: u64,
    },

    /// `f >= n`
    #[theory(yielding(test = "{f} >= {n}"), within(f, Interval::numbers(n..=u64::MAX)))]
    AtLeast {
        /// The field.
        f: Var,
        /// The bound.
        n: u64,
    },
}

fn below(n: u64) -> Interval {
    Interval::numbers(u64::from(n == 0)..=n.saturating_sub(1))
}

fn above(n: u64) -> Interval {
    Interval::numbers(n.saturating_add(1)..=u64::MAX - u64::from(n == u64::MAX))
}

impl Expressions for NetKat {
    type Constant = Constant;
    type Value = Constant;

    fn equals(var: &Var, constant: &Constant) -> Test<Self> {
        let test = Self::Match { f: var.clone(), v: constant.clone() };
        Test::primitive(test).expect("`Match` is a test")
    }
}
