//! The laws of effects, of inferred pushback, and of subterms on finite types.

use super::breaks;
use kmt::{Effect, Footprint, Law, Nat, Notation, Pushback, Shape, State, Theory, Var, check_laws};
use kmt::{Literal, Value};
use std::cell::Cell;

/// `step` claims to add one. It does, but for `FAULT`; or it claims to be havoc, if `IS_HAVOC`.
#[derive(Notation, Clone, Debug, PartialEq, Eq, Hash)]
enum Claims<const FAULT: u64, const IS_HAVOC: bool> {
    #[theory(test = "{0} > {1}")]
    Gt(Var, u64),
    #[theory(action = "step({0})")]
    Step(Var),
}

impl<const FAULT: u64, const IS_HAVOC: bool> Theory for Claims<FAULT, IS_HAVOC> {
    fn footprint(&self, footprint: &mut Footprint) {
        match self {
            Self::Gt(x, _) => footprint.reads::<Nat>(x),
            Self::Step(x) => footprint.writes::<Nat>(x),
        }
    }

    fn shape(&self) -> Shape<Self> {
        let Self::Gt(x, n) = self else { return Shape::custom() };
        Shape::above(x, *n)
    }

    fn effect(&self) -> Effect {
        let (Self::Gt(x, _) | Self::Step(x)) = self;
        if IS_HAVOC { Effect::havoc(x) } else { Effect::affine(x, 1, 1) }
    }

    fn act(&self, state: &mut State) {
        let (Self::Gt(x, _) | Self::Step(x)) = self;
        let old = state.get::<Nat>(x);
        state.set(x, if old == FAULT { old } else { old + 1 });
    }

    fn pushback(&self, _: &Self) -> Pushback<Self> {
        Pushback::Missing
    }
}

#[test]
fn an_effect_must_agree_with_the_action() {
    assert_eq!(
        breaks::<Claims<3, false>>(Law::Effect),
        "an action disagrees with its effect: from {x = 3}, `step(x)` leads to {x = 3}, and its \
         effect to {x = 4}"
    );
    assert!(breaks::<Claims<700, false>>(Law::Effect).contains("from {x = 700}"));
    assert!(breaks::<Claims<0, true>>(Law::Effect).contains("from {x = 1}"));
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = bool, satisfy = |literals| Some(literals.iter().map(assignment).collect::<State>()))]
enum ChoosesForNoShape {
    #[theory(test = "{b}?", shape = Shape::custom(), holds = |state| state.get(&b))]
    On { b: Var },
    #[theory(action = "toss({b})", havoc(b))]
    Toss { b: Var },
}

fn assignment(literal: &Literal<ChoosesForNoShape>) -> (Var, Value) {
    let (ChoosesForNoShape::On { b } | ChoosesForNoShape::Toss { b }) = literal.test();
    (b.clone(), Value::Bool(literal.is_true()))
}

#[test]
fn havoc_needs_tests_of_known_shape() {
    assert!(breaks::<ChoosesForNoShape>(Law::Effect).contains("its tests need a known shape"));
}

macro_rules! byte {
    ($Name:ident, $new:expr) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        enum $Name {
            #[theory(test = "{x} = {n}", equals(x, n))]
            Is { x: Var, n: u8 },
            #[theory(action = "step({x})", writes = x)]
            #[theory(act = |state| state.set(&x, apply($new, state.get(&x), state)))]
            Step { x: Var },
        }
    };
}

fn apply(new: fn(u8, &State) -> u8, old: u8, state: &State) -> u8 {
    new(old, state)
}

thread_local! {
    static RUNS: Cell<u8> = const { Cell::new(0) };
}

byte!(Peeks, |old, state| if old == 201 { state.get(&Var::new("secret")) } else { old });
byte!(Counts, |_, state| state.iter().count() as u8);
byte!(Remembers, |old, _| old ^ RUNS.replace((RUNS.get() + 1) % 3));

#[test]
fn an_action_depends_on_what_it_declares_and_on_nothing_else() {
    assert!(breaks::<Peeks>(Law::Footprint).contains("from {x = 201}, `step(x)` reads `secret`"));
    assert!(breaks::<Counts>(Law::Pushback).contains("it looks at the whole state"));
    assert!(breaks::<Remembers>(Law::Pushback).contains("pushes back to the inferred test"));
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum TooLarge {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u32 },
    #[theory(action = "halve({x})", writes = x, act = |state| state.set(&x, state.get::<u32>(&x) / 2))]
    Halve { x: Var },
}

#[test]
fn a_pushback_that_cannot_be_inferred_is_reported() {
    assert!(breaks::<TooLarge>(Law::Pushback).contains("write an arm of `#[pushback]`"));
}

/// Each arm yields a larger bound or another variable.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = u32)]
enum Finite {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u32 },
    #[theory(test = "{b}?", flag(b))]
    On { b: Var },
    #[theory(action = "dec({x})", writes = x, run = |old| old.saturating_sub(1))]
    #[pushback(Gt { x, n } => Gt { x, n: n.saturating_add(1) })]
    Dec { x: Var },
    #[theory(action = "load({x}, {b})", writes = x, act = |state| state.set(&x, u32::from(state.get::<bool>(&b))))]
    #[pushback(Gt { n: 0, .. } => On { b }, Gt { .. } => false)]
    Load { x: Var, b: Var },
}

#[test]
fn only_infinite_types_need_subterms() {
    check_laws::<Finite>().unwrap();
    assert!(breaks::<super::Countdown>(Law::Subterms).contains("`#[theory(subterms = |other|"));
}
