use crate::Expressions;
use kmt::{Literal, Nat, Test, Theory, Var};

/// Natural numbers that are compared with constants, and changed by `x := a·x + b`.
///
/// There is no decrement and no comparison of two variables: either would make a counter machine,
/// whose equivalence is undecidable. [`Word`](crate::Word) has both.
///
/// ```
/// kmt::assert_equiv!(<kmt_theories::IncNat> j += 2; j > 200, j > 198; j += 2);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = Nat, simplify_and = between)]
#[theory(hint(
    "naturals only grow, and meet only constants; for more, use machine integers: the theories \
     `u8` to `u64` and `i8` to `i64`, which are `Word<u32>` and so on in Rust",
    "dec({})",
    "havoc({})",
    "{} := {}",
    "{} += {}",
    "{} -= {}",
    "{} *= {}",
    "{} = {}",
    "{} == {}",
    "{} != {}",
    "{} < {}",
    "{} <= {}",
    "{} > {}",
    "{} >= {}",
))]
#[non_exhaustive]
pub enum IncNat {
    /// `x > n`, whose negation is `x <= n`
    #[theory(test = "{x} > {n}", not = "{x} <= {n}", above(x, n))]
    #[theory(simplify_not = (n == 0).then_some(Eq { x, n }))]
    Gt {
        /// The variable.
        x: Var,
        /// The bound.
        n: u64,
    },

    /// `x < n`, whose negation is `x >= n`
    #[theory(test = "{x} < {n}", not = "{x} >= {n}", means(below(x, n)))]
    Lt {
        /// The variable.
        x: Var,
        /// The bound.
        n: u64,
    },

    /// `x = n`, whose negation is `x != n`
    #[theory(test = "{x} = {n}", not = "{x} != {n}", equals(x, n))]
    #[theory(yielding(test = "{x} == {n}"))]
    Eq {
        /// The variable.
        x: Var,
        /// The constant.
        n: u64,
    },

    /// `affine(x, a, b)`, and its special cases `inc(x)`, `x += b`, `x *= a` and `x := b`
    #[theory(action("inc({x})", a = 1, b = 1))]
    #[theory(action("{x} += {b}", a = 1), action("inc({x}, {b})", a = 1))]
    #[theory(action("{x} := {b}", a = 0), action("set({x}, {b})", a = 0))]
    #[theory(action("{x} *= {a}", b = 0))]
    #[theory(action = "affine({x}, {a}, {b})", affine(x, a, b))]
    Affine {
        /// The variable.
        x: Var,
        /// The factor.
        a: u64,
        /// The increment.
        b: u64,
    },
}

fn test(primitive: IncNat) -> Test<IncNat> {
    Test::primitive(primitive).expect("only tests are passed")
}

fn below(x: Var, n: u64) -> Test<IncNat> {
    n.checked_sub(1).map_or(false.into(), |n| !test(IncNat::Gt { x, n }))
}

/// `x > n - 1; x <= n` is `x = n`.
fn between(lower: &Literal<IncNat>, upper: &Literal<IncNat>) -> Option<IncNat> {
    match (lower, upper) {
        (Literal::True(IncNat::Gt { x, n: m }), Literal::False(IncNat::Gt { x: y, n }))
            if x == y && n.checked_sub(1) == Some(*m) =>
        {
            Some(IncNat::Eq { x: x.clone(), n: *n })
        }
        _ => None,
    }
}

impl Expressions for IncNat {
    type Constant = u64;
    type Value = Nat;

    fn equals(var: &Var, constant: &u64) -> Test<Self> {
        test(Self::Eq { x: var.clone(), n: *constant })
    }
}
