use crate::Expressions;
use kmt::BinaryOp::{self, Add, BitAnd, BitOr, BitXor, Div, Mul, Rem, Shl, Shr, Sub};
use kmt::{Domain, Expression, I4, Term, Test, Theory, U4, Var};

/// Machine integers of the type `T`, with every operator of Rust's.
///
/// Arithmetic wraps, as [`Expression`] says. It goes in parentheses, since outside them `+` is choice.
///
/// Pushback is substitution: `x := e; a < b` is `a[e/x] < b[e/x]; x := e`. The tests that this makes
/// grow without end, but a fixed width leaves them finitely many meanings, and the engines work on those.
///
/// ```
/// use kmt_theories::Word;
///
/// kmt::assert_equiv!(<Word<u8>> x := (y + 1); x < n, (y + 1) < n; x := (y + 1));
/// kmt::assert_hoare!(<Word<i8>> x = 127, inc(x), x = -128);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = T)]
#[sugar(action = "inc({x})", |x: Var| update(x, Add, one()))]
#[sugar(action = "dec({x})", |x: Var| update(x, Sub, one()))]
#[sugar(action = "{x} += {e}", |x: Var, e: Expression<T>| update(x, Add, e))]
#[sugar(action = "{x} -= {e}", |x: Var, e: Expression<T>| update(x, Sub, e))]
#[sugar(action = "{x} *= {e}", |x: Var, e: Expression<T>| update(x, Mul, e))]
#[sugar(action = "{x} /= {e}", |x: Var, e: Expression<T>| update(x, Div, e))]
#[sugar(action = "{x} %= {e}", |x: Var, e: Expression<T>| update(x, Rem, e))]
#[sugar(action = "{x} <<= {e}", |x: Var, e: Expression<T>| update(x, Shl, e))]
#[sugar(action = "{x} >>= {e}", |x: Var, e: Expression<T>| update(x, Shr, e))]
#[sugar(action = "{x} &= {e}", |x: Var, e: Expression<T>| update(x, BitAnd, e))]
#[sugar(action = "{x} ^= {e}", |x: Var, e: Expression<T>| update(x, BitXor, e))]
#[sugar(action = "{x} |= {e}", |x: Var, e: Expression<T>| update(x, BitOr, e))]
#[non_exhaustive]
pub enum Word<T: Integer> {
    /// `a = b`, whose negation is `a != b`
    #[theory(test = "{a} = {b}", not = "{a} != {b}", yielding(test = "{a} == {b}"))]
    #[theory(compares(a, Equal, b))]
    Eq {
        /// The left operand.
        a: Expression<T>,
        /// The right operand.
        b: Expression<T>,
    },

    /// `a < b`, whose negation is `a >= b`
    #[theory(test = "{a} < {b}", not = "{a} >= {b}", compares(a, Less, b))]
    Lt {
        /// The left operand.
        a: Expression<T>,
        /// The right operand.
        b: Expression<T>,
    },

    /// `a > b`, whose negation is `a <= b`
    #[theory(test = "{a} > {b}", not = "{a} <= {b}", compares(a, Greater, b))]
    Gt {
        /// The left operand.
        a: Expression<T>,
        /// The right operand.
        b: Expression<T>,
    },

    /// `x := e`. `x += e` is `x := (x + e)`, `inc(x)` is `x += 1`, and so on.
    #[theory(action = "{x} := {e}", computes(x, e))]
    Assign {
        /// The variable.
        x: Var,
        /// Its new value.
        e: Expression<T>,
    },

    /// `havoc(x)`, which gives `x` any value
    #[theory(action = "havoc({x})", havoc(x))]
    Havoc {
        /// The variable.
        x: Var,
    },
}

/// `x := (x operator e)`
fn update<T: Integer>(x: Var, operator: BinaryOp, e: Expression<T>) -> Term<Word<T>> {
    Word::Assign { e: Expression::var(&x).binary(operator, e), x }.into()
}

fn one<T: Integer>() -> Expression<T> {
    Expression::constant(T::from_value(&1_u8.to_value()).expect("every integer type has 1"))
}

impl<T: Integer> Expressions for Word<T> {
    type Constant = T;
    type Value = T;

    fn equals(var: &Var, constant: &T) -> Test<Self> {
        let test = Self::Eq { a: Expression::var(var), b: Expression::constant(*constant) };
        Test::primitive(test).expect("`Eq` is a test")
    }
}

/// The types of a [`Word`]: `u8` to `u64`, `i8` to `i64`, [`U4`] and [`I4`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of machine integers",
    note = "use `u8` to `u64`, `i8` to `i64`, `kmt::U4` or `kmt::I4`"
)]
pub trait Integer: Domain + Copy + Ord + sealed::Sealed {}

mod sealed {
    pub trait Sealed {}
}

macro_rules! integers {
    ($($Type:ty),*) => {$(
        impl sealed::Sealed for $Type {}
        impl Integer for $Type {}
    )*};
}

integers!(U4, u8, u16, u32, u64, I4, i8, i16, i32, i64);
