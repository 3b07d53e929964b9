//! The law checker, on the built-in theories and on seeded faults.

mod boundaries;
mod hard_to_sample;
mod inferred;

use crate::support::for_each_theory;
use kmt::{Law, Literal, Nat, Notation, Pushback, State, Theory, Var, check_laws, kmt};
use kmt_theories::{IncNat, Map, NetKat, Set};
use std::collections::BTreeMap;

fn built_in_theories_keep_the_laws<T: Theory>(_: &str) {
    check_laws::<T>().unwrap();
}
for_each_theory!(built_in_theories_keep_the_laws);

#[test]
fn other_compositions_keep_the_laws() {
    check_laws::<Map<IncNat>>().unwrap();
    check_laws::<Set<NetKat>>().unwrap();
}

#[track_caller]
fn breaks<T: Theory>(law: Law) -> String {
    let violation = check_laws::<T>().unwrap_err();
    assert_eq!(violation.law(), law, "{violation}");
    violation.to_string()
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum OffByOne {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "{x} := {m}", writes = x, run = |_| m)]
    #[pushback(Gt { n, .. } => m >= n)]
    Set { x: Var, m: u64 },
}

#[test]
fn an_off_by_one_pushback_is_caught() {
    assert_eq!(
        breaks::<OffByOne>(Law::Pushback),
        "pushback disagrees with the semantics: `x := 0; x > 0` pushes back to `1`, which is true in {x = 0}; \
         but the action leads to {x = 0}, where `x > 0` is false"
    );
}

/// Its pushback would be wrong for another variable's test, but the engines never ask about one.
#[derive(Notation, Clone, Debug, PartialEq, Eq, Hash)]
enum IgnoresTheName {
    #[theory(test = "{0}?")]
    On(Var),
    #[theory(action = "set({0})")]
    Set(Var),
}

impl Theory for IgnoresTheName {
    fn footprint(&self, footprint: &mut kmt::Footprint) {
        match self {
            Self::On(var) => footprint.reads::<bool>(var),
            Self::Set(var) => footprint.assigns(var, true),
        }
    }

    fn shape(&self) -> kmt::Shape<Self> {
        let (Self::On(var) | Self::Set(var)) = self;
        kmt::Shape::flag(var)
    }

    fn act(&self, state: &mut State) {
        let (Self::On(var) | Self::Set(var)) = self;
        state.set(var, true);
    }

    fn pushback(&self, _: &Self) -> Pushback<Self> {
        true.into()
    }
}

#[test]
fn pushback_is_asked_only_where_the_engines_ask() {
    check_laws::<IgnoresTheName>().unwrap();
    kmt::assert_equiv!(<IgnoresTheName> set(x); x?; y?, y?; set(x));
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum RaisesOne {
    #[theory(test = "{b}?", flag(b))]
    On { b: Var },
    #[theory(action = "raise({a}, {b})", writes = a, writes = b)]
    #[theory(act = |state| { state.set(&b, false); state.set(&a, true) })]
    #[pushback(On { .. } => true)]
    Raise { a: Var, b: Var },
}

#[test]
fn a_pushback_that_ignores_the_variables_name_is_caught() {
    assert!(breaks::<RaisesOne>(Law::Pushback).contains("`raise(x, y); y?` pushes back to `1`"));
}

/// The paper's rule for maps.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum ForgetsOverwriting {
    #[theory(test = "{m}[{k}] = {v}", entry(m, k, v))]
    Has { m: Var, k: u8, v: bool },
    #[theory(action = "{m}[{key}] := {value}", writes = m, act = |state| state.set_entry(&m, key, value))]
    #[pushback(Has { k, v, .. } => kmt::Test::from(k == key && v == value) + unchanged)]
    Store {
        #[theory(values = BTreeMap<u8, bool>)]
        m: Var,
        key: u8,
        value: bool,
    },
}

#[test]
fn a_store_that_forgets_that_it_overwrites_is_caught() {
    assert!(
        breaks::<ForgetsOverwriting>(Law::Pushback)
            .contains("`x[0] := F; x[0] = T` pushes back to `x[0] = T`")
    );
}

/// Sound, but a loop of it has no end of preconditions.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Countdown {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "dec({x})", writes = x, run = |old| old.to_u64().unwrap_or(u64::MAX).saturating_sub(1))]
    #[pushback(Gt { x, n } => Gt { x, n: n + 1 })]
    Dec { x: Var },
}

#[test]
fn a_pushback_that_leaves_the_subterms_is_caught() {
    assert!(breaks::<Countdown>(Law::Subterms).contains("`dec(x); x > 0` yields `x > 1`"));
}

macro_rules! parity {
    ($Name:ident, $satisfy:expr) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        #[theory(values = Nat, satisfy = $satisfy)]
        enum $Name {
            #[theory(test = "even({x})", holds = |state| state.get::<Nat>(&x) % 2 == 0)]
            Even { x: Var },
        }
    };
}

parity!(Pessimist, |literals| literals.iter().all(Literal::is_true).then(State::new));
parity!(Optimist, |_| Some(State::new()));

#[test]
fn wrong_satisfiability_is_caught() {
    assert!(
        breaks::<Pessimist>(Law::Satisfiability)
            .ends_with("`not even(x)` is called unsatisfiable, but holds in {x = 1}")
    );
    assert!(breaks::<Optimist>(Law::Satisfiability).contains("does not satisfy"));
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum WritesMore {
    #[theory(test = "{b}?", flag(b))]
    On { b: Var },
    #[theory(action = "both({a}, {b})", writes = a, act = |state| { state.set(&a, true); state.set(&b, true) })]
    #[pushback(On { .. } => true)]
    Both { a: Var, b: Var },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum MisleadingShape {
    #[theory(test = "{x} >= {n}", above(x, n), holds = |state| state.get::<Nat>(&x) >= n)]
    AtLeast { x: Var, n: u64 },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum BadNegation {
    #[theory(test = "{x} = {v}", equals(x, v), simplify_not = Is { x, v: v ^ 1 })]
    Is { x: Var, v: u8 },
}

#[test]
fn the_other_laws_are_checked() {
    assert!(breaks::<WritesMore>(Law::Footprint).contains("`both(x, y)` leaves y = T"));
    assert!(breaks::<MisleadingShape>(Law::Shape).contains("`x >= 0` is true in {x = 0}"));
    assert!(
        breaks::<BadNegation>(Law::Simplification)
            .contains("`not x = 0` and `x = 1` differ in {x = 2}")
    );
}

#[test]
fn a_witness_that_does_not_replay_is_an_error() {
    let error = kmt::empty(&kmt!(<WritesMore> not b?; both(a, b); not b?)).unwrap_err();
    assert!(error.to_string().contains("a counterexample did not replay"), "{error}");
}
