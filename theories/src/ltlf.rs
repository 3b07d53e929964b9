use crate::NetKat;
use kmt::{Test, Theory, Timeless, kmt_test};

/// The theory `T`, with tests about the past: linear temporal logic on finite traces.
///
/// Every action is a step of time, and a run may begin after any history. `Ltlf` goes outermost:
/// it cannot be part of a product, a set or a map.
///
/// ```
/// use kmt_theories::{IncNat, Ltlf};
///
/// kmt::assert_equiv!(<Ltlf<IncNat>>
///     j += 2; always(j <= 200),
///     j <= 198; always(j <= 200); j += 2);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ltlf<T: Timeless> {
    /// A test or action of `T`.
    #[theory(embed)]
    Base(T),

    /// `last(a)`: there was a previous state, and `a` held in it. `start` is `not last(1)`.
    #[theory(test = "last({a})", not("start", a = true.into()), previous(a))]
    Last {
        /// The test of the previous state.
        a: Test<Self>,
    },

    /// `since(a, b)`: `b` held once, and `a` in every state after that. `ever(b)` is `since(1, b)`.
    #[theory(test("ever({b})", a = true.into()), test = "since({a}, {b})")]
    #[theory(means(kmt_test!(#b + #a; last(since(#a, #b)))))]
    Since {
        /// What has held since.
        a: Test<Self>,
        /// What held once.
        b: Test<Self>,
    },

    /// `wlast(a)`: like `last(a)`, but true at the start.
    #[theory(test = "wlast({a})", means(kmt_test!(not last(not #a))))]
    WeakLast {
        /// The test of the previous state.
        a: Test<Self>,
    },

    /// `always(a)`: `a` held in every state so far.
    #[theory(test = "always({a})", means(kmt_test!(not ever(not #a))))]
    Always {
        /// What always held.
        a: Test<Self>,
    },

    /// `backto(a, b)`: like `since(a, b)`, but `b` need not have held.
    #[theory(test = "backto({a}, {b})", means(kmt_test!(since(#a, #b) + always(#a))))]
    BackTo {
        /// What has held since.
        a: Test<Self>,
        /// What may have held once.
        b: Test<Self>,
    },
}

/// Temporal NetKAT: NetKAT with tests about a packet's past.
pub type TemporalNetKat = Ltlf<NetKat>;
