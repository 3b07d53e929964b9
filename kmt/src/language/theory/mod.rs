//! What a theory must provide: the paper's client obligations.

mod effect;
mod embed;
#[cfg(feature = "smt")]
pub(crate) mod encoding;
mod footprint;
mod pushback;
mod shape;
mod variables;

/// No test can be encoded without the SMT back end.
#[cfg(not(feature = "smt"))]
pub(crate) mod encoding {
    use crate::base::Error;
    use crate::state::{Place, Value};

    pub(crate) enum Formula {}

    impl Formula {
        pub(crate) fn native(&self, _: &super::Footprint) -> Result<Option<(Place, Value)>, Error> {
            match *self {}
        }
    }
}

pub use effect::Effect;
pub(crate) use effect::{EffectKind, bound_before};
pub use embed::Embedding;
pub use footprint::Footprint;
pub(crate) use footprint::{Access, Mention, Owner};
pub use pushback::Pushback;
pub use shape::Shape;
pub(crate) use shape::ShapeKind;
pub(crate) use variables::{VarId, Variable, VariableTable};

use crate::language::Notation;
use crate::state::State;

/// A domain of tests and actions. The implementing type is the type of its primitives.
///
/// Use [`#[derive(Theory)]`](macro@crate::Theory), which has an escape hatch for each method. To
/// write the whole `impl` by hand, derive [`Notation`](macro@crate::Notation) alone.
///
/// A wrong theory gives wrong verdicts, so run [`check_laws`](crate::check_laws) on it in a test.
///
/// | The paper asks for | Here |
/// | --- | --- |
/// | primitives α and π | `Self`, and its [`Notation`] |
/// | `State` | [`State`], and [`footprint`](Self::footprint) for the part that a primitive uses |
/// | `pred` and `act` | [`holds`](Self::holds) and [`act`](Self::act) |
/// | `WP` | [`pushback`](Self::pushback) |
/// | `sub` | [`has_subterm`](Self::has_subterm) |
/// | satisfiability | [`shape`](Self::shape), or else [`satisfy`](Self::satisfy) |
/// | optional simplifications | [`simplify_not`](Self::simplify_not), [`simplify_and`](Self::simplify_and) |
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a theory",
    note = "the built-in theories are in `kmt_theories`; for an enum of your own, add `#[derive(kmt::Theory)]`"
)]
pub trait Theory: Notation {
    /// Declares every variable that this test or action reads or writes.
    fn footprint(&self, footprint: &mut Footprint);

    /// What kind of test this is. A known shape brings its semantics, its subterms and its
    /// satisfiability. Never asked of an action.
    fn shape(&self) -> Shape<Self> {
        Shape::custom()
    }

    /// Whether this test is true in `state`. A test of [custom](Shape::custom) or encoded shape
    /// must say. Never asked of a test whose shape is `previous` or `means`.
    fn holds(&self, state: &State) -> bool {
        self.shape().holds(state)
    }

    /// What kind of action this is. A known effect brings its pushback, and lets the engines compare
    /// results and skip through long loops. It must agree with [`act`](Self::act). Never asked of a test.
    fn effect(&self) -> Effect {
        Effect::custom()
    }

    /// Whether [`same`](crate::same) observes this action and the state after it. An opaque action is
    /// observed whatever this says.
    fn is_visible(&self) -> bool {
        false
    }

    /// Runs this action.
    fn act(&self, state: &mut State);

    /// What must hold before this action for `test` to hold after it.
    ///
    /// The engines ask only if the action writes a variable that `test` reads, and never about a
    /// test whose shape is `previous` or `means`. Where the answer is [`Pushback::Missing`], they
    /// infer it from the action's effect or meaning if that is exact.
    fn pushback(&self, test: &Self) -> Pushback<Self>;

    /// Whether pushing this test back may produce `other`.
    ///
    /// Decisions end because a test has finitely many subterms. The engines use this to order
    /// their work and to explain a limit; no verdict depends on it.
    fn has_subterm(&self, other: &Self) -> bool {
        self == other || self.shape().has_subterm(&other.shape())
    }

    /// Finds a state in which all of `literals` hold. Each is of [custom](Shape::custom) shape.
    fn satisfy(literals: &[Literal<Self>]) -> Satisfiability {
        let _ = literals;
        Satisfiability::no_procedure()
    }

    /// A primitive that means `not self`. Used only to shorten the tests in results.
    fn simplify_not(&self) -> Option<Self> {
        None
    }

    /// A primitive that means `first; second`, where both test one variable and `first` has the
    /// smaller constant. Used only to shorten the tests in results.
    fn simplify_and(first: &Literal<Self>, second: &Literal<Self>) -> Option<Self> {
        let _ = (first, second);
        None
    }

    /// Adds the integer literals and const parameters of the theory's source, which is where its
    /// boundaries are.
    #[doc(hidden)]
    fn __literals(found: &mut Vec<i128>) {
        let _ = found;
    }

    /// The pushback as the theory's author wrote it. It is `Missing` where the derive infers one.
    #[doc(hidden)]
    fn __written_pushback(&self, test: &Self) -> Pushback<Self> {
        self.pushback(test)
    }

    /// Whether `__written_pushback` can give anything but `Missing` for this action.
    #[doc(hidden)]
    fn __has_arms(&self) -> bool {
        true
    }

    /// Whether this action's footprint and meaning come from one declaration, and so must agree.
    #[doc(hidden)]
    fn __keeps_footprint(&self) -> bool {
        false
    }

    /// Whether queries take this action's written pushback on trust.
    #[doc(hidden)]
    fn __is_trusted(&self) -> bool {
        false
    }
}

/// A theory whose tests see only the present state. The derive implements it where that is so.
///
/// Only such a theory can be part of another. Every action is a step of time, so the actions
/// beside a temporal theory would not leave its tests alone, as a product promises.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be part of another theory",
    label = "this must be a theory whose tests see only the present state",
    note = "a temporal theory goes outermost: write `Ltlf<Product<A, B>>`, not `Product<Ltlf<A>, B>`"
)]
pub trait Timeless: Theory {}

/// A primitive test or its negation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal<T> {
    /// The test holds.
    True(T),
    /// The test does not hold.
    False(T),
}

impl<T> Literal<T> {
    /// The literal that says that `test` has the value `holds`.
    pub fn new(test: T, holds: bool) -> Self {
        if holds { Self::True(test) } else { Self::False(test) }
    }

    /// The test, without its sign.
    pub fn test(&self) -> &T {
        let (Self::True(test) | Self::False(test)) = self;
        test
    }

    /// Whether it says that the test holds.
    pub fn is_true(&self) -> bool {
        matches!(self, Self::True(_))
    }
}

/// The answer of [`Theory::satisfy`]. It converts from `Option<State>`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Satisfiability {
    /// All the literals hold in this state.
    Satisfied(State),
    /// They hold together in no state.
    Unsatisfiable,
    /// The theory cannot tell, for this reason. The query ends in an error.
    Unknown(String),
}

impl From<Option<State>> for Satisfiability {
    fn from(state: Option<State>) -> Self {
        state.map_or(Self::Unsatisfiable, Self::Satisfied)
    }
}

impl Satisfiability {
    /// The answer of a theory that has custom tests but no way to satisfy them.
    pub(crate) fn no_procedure() -> Self {
        Self::Unknown("it has no `satisfy` procedure".into())
    }

    /// The answer for two groups of literals that share no variable.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unsatisfiable, _) | (_, Self::Unsatisfiable) => Self::Unsatisfiable,
            (Self::Unknown(why), _) | (_, Self::Unknown(why)) => Self::Unknown(why),
            (Self::Satisfied(mut state), Self::Satisfied(more)) => {
                state.absorb(more);
                Self::Satisfied(state)
            }
        }
    }
}
