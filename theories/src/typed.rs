use kmt::BinaryOp::{self, Add, BitAnd, BitOr, BitXor, Div, Mul, Rem, Shl, Shr, Sub};
use kmt::Comparison::{Equal, Greater, Less};
use kmt::typed::{Boolean, Count, Integral, Operand, Place, Values};
use kmt::{Comparison, Effect, Error, Shape, State, Term, Test, Theory, Variables};
use std::fmt;
use std::hash::{Hash, Hasher};

/// Variables that are declared, each with a type of its own: integers of any width, booleans,
/// addresses, enums and arrays.
///
/// `V` is a struct that derives [`Variables`](macro@kmt::Variables). Without one, the variables are
/// declared by a script, or with [`Place::declare`]. Tests and actions are those of
/// [`Word`](crate::Word), and `dup`.
///
/// ```
/// use kmt::{Variables, assert_hoare};
/// use kmt_theories::Typed;
///
/// #[derive(Variables)]
/// struct Ring {
///     slots: [u16; 4],
///     next: u8,
///     total: u32,
/// }
///
/// assert_hoare!(<Typed<Ring>>
///     next < 4; total = 0,
///     total += (slots[next] as u32); next := ((next + 1) % 4),
///     next < 4; total <= 0xffff);
/// ```
#[derive(Theory)]
#[sugar(action = "inc({x})", |x: Integral<Place<V>>| step(x.0, Add))]
#[sugar(action = "dec({x})", |x: Integral<Place<V>>| step(x.0, Sub))]
#[sugar(action = "flip({b})", |b: Boolean<Place<V>>| flip(b.0))]
#[sugar(action = "{x} += {e}", |x: Integral<Place<V>>, e: Operand<V>| update(x.0, Add, e))]
#[sugar(action = "{x} -= {e}", |x: Integral<Place<V>>, e: Operand<V>| update(x.0, Sub, e))]
#[sugar(action = "{x} *= {e}", |x: Integral<Place<V>>, e: Operand<V>| update(x.0, Mul, e))]
#[sugar(action = "{x} /= {e}", |x: Integral<Place<V>>, e: Operand<V>| update(x.0, Div, e))]
#[sugar(action = "{x} %= {e}", |x: Integral<Place<V>>, e: Operand<V>| update(x.0, Rem, e))]
#[sugar(action = "{x} &= {e}", |x: Integral<Place<V>>, e: Operand<V>| update(x.0, BitAnd, e))]
#[sugar(action = "{x} ^= {e}", |x: Integral<Place<V>>, e: Operand<V>| update(x.0, BitXor, e))]
#[sugar(action = "{x} |= {e}", |x: Integral<Place<V>>, e: Operand<V>| update(x.0, BitOr, e))]
#[sugar(action = "{x} <<= {e}", |x: Integral<Place<V>>, e: Count<Operand<V>>| update(x.0, Shl, e.0))]
#[sugar(action = "{x} >>= {e}", |x: Integral<Place<V>>, e: Count<Operand<V>>| update(x.0, Shr, e.0))]
#[non_exhaustive]
pub enum Typed<V: Variables = State> {
    /// `a = b`, whose negation is `a != b`
    #[theory(test = "{a} = {b}", not = "{a} != {b}", yielding(test = "{a} == {b}"))]
    #[theory(shape = Shape::among(&a, &b), simplify_not = b.other_boolean().map(|b| Is { a, b }))]
    #[non_exhaustive]
    Is {
        /// The left operand.
        a: Operand<V>,
        /// The right operand, or a range, a prefix or a set.
        b: Values<V>,
    },
    /// `a < b`, whose negation is `a >= b`
    #[theory(test = "{a} < {b}", not = "{a} >= {b}", shape = Shape::relates(&a.0, Less, &b))]
    #[non_exhaustive]
    Lt {
        /// The left operand.
        a: Integral<Operand<V>>,
        /// The right operand.
        b: Operand<V>,
    },
    /// `a > b`, whose negation is `a <= b`
    #[theory(test = "{a} > {b}", not = "{a} <= {b}", shape = Shape::relates(&a.0, Greater, &b))]
    #[non_exhaustive]
    Gt {
        /// The left operand.
        a: Integral<Operand<V>>,
        /// The right operand.
        b: Operand<V>,
    },
    /// `x := e`, or `x <- e`. `x += e` is `x := (x + e)`, `inc(x)` is `x += 1`, and so on.
    #[theory(action = "{x} := {e}", action = "{x} <- {e}", effect = Effect::assigns(&x, &e))]
    #[non_exhaustive]
    Assign {
        /// The variable, or an element of one.
        x: Place<V>,
        /// Its new value.
        e: Operand<V>,
    },
    /// `havoc(x)`, which gives `x` any value
    #[theory(action = "havoc({x})", effect = Effect::chooses(&x))]
    #[non_exhaustive]
    Havoc {
        /// The variable, or an element of one.
        x: Place<V>,
    },
    /// `dup`, at which `same` and `refines` look at the state
    #[theory(yielding(action = "dup"), visible)]
    Dup,
}

/// Each of these fails with an error of the kind [`Sort`](kmt::ErrorKind::Sort) where types do not fit.
impl<V: Variables> Typed<V> {
    /// `a = b`
    pub fn equals(a: Operand<V>, b: impl Into<Values<V>>) -> Result<Test<Self>, Error> {
        let b = b.into();
        a.must_meet(&b).map(|()| Self::Is { a, b }.into_test())
    }

    /// `a = b`, `a < b` or `a > b`
    pub fn compare(
        a: Operand<V>,
        comparison: Comparison,
        b: Operand<V>,
    ) -> Result<Test<Self>, Error> {
        let truth = a.compare(comparison, &b)?;
        match comparison {
            Equal => Self::equals(a, b),
            Less => Ok(Self::Lt { a: Integral(a), b }.into_test()),
            Greater => Ok(Self::Gt { a: Integral(a), b }.into_test()),
            _ => Self::equals(truth, Operand::from(true)),
        }
    }

    /// `x := e`
    pub fn assign(x: Place<V>, e: Operand<V>) -> Result<Term<Self>, Error> {
        x.read()?.must_meet(&e.clone().into()).map(|()| Self::Assign { x, e }.into())
    }

    /// `havoc(x)`
    pub fn havoc(x: Place<V>) -> Result<Term<Self>, Error> {
        x.read().map(|_| Self::Havoc { x }.into())
    }

    fn into_test(self) -> Test<Self> {
        Test::primitive(self).expect("only tests are passed")
    }
}

const CHECKED: &str = "the types in a spelling have been checked";

/// `x := (x operator e)`
fn update<V: Variables>(x: Place<V>, operator: BinaryOp, e: Operand<V>) -> Term<Typed<V>> {
    Typed::Assign { e: x.read().and_then(|old| old.binary(operator, &e)).expect(CHECKED), x }.into()
}

fn step<V: Variables>(x: Place<V>, operator: BinaryOp) -> Term<Typed<V>> {
    let one = Operand::from_bits(x.sort(), 1).expect(CHECKED);
    update(x, operator, one)
}

/// As in [`BitVec`](crate::BitVec). Where an index is out of range, it is `b := T`, which does nothing.
fn flip<V: Variables>(b: Place<V>) -> Term<Typed<V>> {
    let from = |old: bool| {
        Ok(Typed::equals(b.read()?, Operand::from(old))? * Typed::assign(b.clone(), (!old).into())?)
    };
    Term::sum(
        [true, false]
            .map(|old| from(old).unwrap_or_else(|error: Error| panic!("{CHECKED}: {error}"))),
    )
}

// A derive would ask each of these of `V` too.

impl<V: Variables> Clone for Typed<V> {
    fn clone(&self) -> Self {
        match self {
            Self::Is { a, b } => Self::Is { a: a.clone(), b: b.clone() },
            Self::Lt { a, b } => Self::Lt { a: a.clone(), b: b.clone() },
            Self::Gt { a, b } => Self::Gt { a: a.clone(), b: b.clone() },
            Self::Assign { x, e } => Self::Assign { x: x.clone(), e: e.clone() },
            Self::Havoc { x } => Self::Havoc { x: x.clone() },
            Self::Dup => Self::Dup,
        }
    }
}

impl<V: Variables> PartialEq for Typed<V> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Is { a, b }, Self::Is { a: c, b: d }) => (a, b) == (c, d),
            (Self::Lt { a, b }, Self::Lt { a: c, b: d })
            | (Self::Gt { a, b }, Self::Gt { a: c, b: d }) => (a, b) == (c, d),
            (Self::Assign { x, e }, Self::Assign { x: y, e: f }) => (x, e) == (y, f),
            (Self::Havoc { x }, Self::Havoc { x: y }) => x == y,
            _ => matches!((self, other), (Self::Dup, Self::Dup)),
        }
    }
}

impl<V: Variables> Eq for Typed<V> {}

impl<V: Variables> Hash for Typed<V> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        std::mem::discriminant(self).hash(hasher);
        match self {
            Self::Is { a, b } => (a, b).hash(hasher),
            Self::Lt { a, b } | Self::Gt { a, b } => (a, b).hash(hasher),
            Self::Assign { x, e } => (x, e).hash(hasher),
            Self::Havoc { x } => x.hash(hasher),
            Self::Dup => {}
        }
    }
}

impl<V: Variables> fmt::Debug for Typed<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
