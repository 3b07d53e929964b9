//! Faults that show at only one value, or a few.

use super::breaks;
use kmt::check_laws;
use kmt::{Footprint, Law, Literal, Nat, Notation, Pushback, Shape, State, Theory, Var};

/// A theory of equalities on one type, with an action `step(x)`.
macro_rules! stepping {
    ($Name:ident, $Type:ty, $run:expr, |$n:ident, $is:ident| $before:expr) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        enum $Name {
            #[theory(test = "{x} = {n}", equals(x, n), subterms = |_| true)]
            Is { x: Var, n: $Type },
            #[theory(action = "step({x})", writes = x, run = $run)]
            #[pushback(Is { x, n: $n } => {
                                let $is = |n| kmt::Test::primitive(Is { x: x.clone(), n }).unwrap();
                                $before
                            })]
            Step { x: Var },
        }
    };
}
pub(super) use stepping;

macro_rules! forgets_to_wrap {
    ($($Name:ident $Type:ty,)*) => {$(
        stepping!($Name, $Type, |old| old.wrapping_add(1), |n, is| {
            n.checked_sub(1).map_or(false.into(), is)
        });
    )*};
}
forgets_to_wrap!(Byte u8, Word u32, Long u64,);
stepping!(WrappingByte, u8, |old| old.wrapping_add(1), |n, is| is(n.wrapping_sub(1)));

#[test]
fn a_forgotten_wrap_is_caught() {
    assert_eq!(
        breaks::<Byte>(Law::Pushback),
        "pushback disagrees with the semantics: `step(x); x = 0` pushes back to `0`, which is false in \
         {x = 255}; but the action leads to {x = 0}, where `x = 0` is true"
    );
    assert!(breaks::<Word>(Law::Pushback).contains("false in {x = 4294967295}"));
    // A release build does not try the end of a `u64`.
    assert_eq!(check_laws::<Long>().is_err(), cfg!(debug_assertions));
    check_laws::<WrappingByte>().unwrap();
}

stepping!(Overflows, u8, |old| old + 1, |n, is| n.checked_sub(1).map_or(false.into(), is));

#[test]
fn an_overflow_that_a_release_build_would_wrap_is_a_violation() {
    let law = if cfg!(debug_assertions) { Law::Overflow } else { Law::Pushback };
    assert!(breaks::<Overflows>(law).contains("{x = 255}"));
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Capped<const CAP: u64, const CLAIMED: u64> {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "inc({x})", writes = x, run = |old| (old + 1).min(CAP.into()))]
    #[pushback(
        Gt { n, .. } if n >= CLAIMED => false,
        Gt { n: 0, .. } => true,
        Gt { x, n } => Gt { x, n: n - 1 },
    )]
    Inc { x: Var },
}

#[test]
fn a_counter_that_is_off_by_one_at_its_cap_is_caught() {
    assert!(
        breaks::<Capped<9, 10>>(Law::Pushback).contains("`inc(x); x > 9` pushes back to `x > 8`")
    );
    assert!(breaks::<Capped<70_000, 69_999>>(Law::Pushback).contains("`inc(x); x > 69999`"));
    check_laws::<Capped<9, 9>>().unwrap();
}

stepping!(Ports, u16, |old| if old == 80 { 443 } else { old }, |n, is| {
    if n == 80 { false.into() } else { is(n) }
});

#[test]
fn a_forgotten_arm_is_caught() {
    let report = breaks::<Ports>(Law::Pushback);
    assert!(
        report.contains("`step(x); x = 443` pushes back to `x = 443`, which is false in {x = 80}")
    );
}

/// No literal of it can be seen, and its type is too large to sweep.
#[derive(Notation, Clone, Debug, PartialEq, Eq, Hash)]
enum PortsByHand {
    #[theory(test = "{0} = {1}")]
    Is(Var, u32),
    #[theory(action = "upgrade({0})")]
    Upgrade(Var),
}

impl Theory for PortsByHand {
    fn footprint(&self, footprint: &mut Footprint) {
        match self {
            Self::Is(var, _) => footprint.reads::<u32>(var),
            Self::Upgrade(var) => footprint.writes::<u32>(var),
        }
    }

    fn shape(&self) -> Shape<Self> {
        let Self::Is(var, port) = self else { unreachable!("only a test has a shape") };
        Shape::equals(var, port)
    }

    fn act(&self, state: &mut State) {
        let Self::Upgrade(var) = self else { unreachable!("only an action is run") };
        if state.get::<u32>(var) == 80 {
            state.set(var, 44_300_u32);
        }
    }

    fn pushback(&self, test: &Self) -> Pushback<Self> {
        if let Self::Is(_, 80) = test { false.into() } else { Pushback::Unchanged }
    }
}

#[test]
fn the_boundaries_of_a_theory_written_by_hand_are_observed() {
    assert!(breaks::<PortsByHand>(Law::Pushback).contains("`upgrade(x); x = 44300`"));
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(satisfy = |literals| search(literals, 1000))]
enum GivesUp {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
}

/// Tries each number up to `last`, for one variable after another.
pub(super) fn search<T: Theory>(literals: &[Literal<T>], last: u64) -> Option<State> {
    let mut state = State::new();
    for name in ["x", "y", "z", "w"] {
        let is_own = |literal: &&Literal<T>| literal.test().to_string().starts_with(name);
        let own: Vec<_> = literals.iter().filter(is_own).collect();
        (0..=last).find(|&value| {
            state.set(&Var::new(name), Nat::from(value));
            own.iter().all(|literal| literal.test().holds(&state) == literal.is_true())
        })?;
    }
    Some(state)
}

#[test]
fn a_search_that_gives_up_is_caught() {
    assert!(
        breaks::<GivesUp>(Law::Satisfiability).contains("is called unsatisfiable, but holds in")
    );
}

/// The position that a ring of 600 comes from. It is outside the theory, so no literal points here.
fn previous(position: u16) -> u16 {
    if position == 417 { 415 } else { (position + 599) % 600 }
}

fn next(position: u16) -> u16 {
    if position < 600 { (position + 1) % 600 } else { position }
}

stepping!(Ring, u16, |old| next(old), |n, is| is(if next(n) == n { n } else { previous(n) }));

/// The wrong cell is for a constant of the action.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Jumps {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u16 },
    #[theory(action = "before({x}, {m})", writes = x, run = |_| if next(m) == m { m } else { previous(m) })]
    #[pushback(Is { n, .. } => next(n) == m)]
    Before { x: Var, m: u16 },
}

#[test]
fn one_wrong_cell_among_600_is_caught() {
    assert!(breaks::<Ring>(Law::Pushback).contains("`step(x); x = 417` pushes back to `x = 415`"));
    assert!(breaks::<Jumps>(Law::Pushback).contains("`before(x, 417); x = 415`"));
}

fn is_high(port: u16) -> bool {
    port == 61_234
}

stepping!(FarCell, u16, |old| !old, |n, is| is(!n ^ u16::from(is_high(n))));

#[test]
fn every_value_of_a_u16_is_tried() {
    assert!(breaks::<FarCell>(Law::Pushback).contains("`step(x); x = 61234`"));
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum NarrowShape {
    #[theory(test = "{x} > {n}", above(x, n), holds = |state| state.get::<Nat>(&x) % 256 > n)]
    Gt { x: Var, n: u64 },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum WrongAtTheTop {
    #[theory(test = "{x} = {n}", equals(x, n), simplify_not = (n == u8::MAX).then_some(Is { x, n: 0 }))]
    Is { x: Var, n: u8 },
}

#[test]
fn the_other_laws_are_checked_at_the_boundaries() {
    breaks::<NarrowShape>(Law::Shape);
    assert!(breaks::<WrongAtTheTop>(Law::Simplification).contains("`not x = 255` and `x = 0`"));
}

/// Nothing that it does draws attention to the numbers at which it is wrong.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Quiet<const WRONG: u32, const IS_RIGHT_BELOW: bool> {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u32 },
    #[theory(action = "keep({x})", writes = x, run = |old| old)]
    #[pushback(
        Is { n, .. } if n == WRONG => false,
        Is { n, .. } if !IS_RIGHT_BELOW && n.checked_add(1) == Some(5_000_000) => false,
        Is { .. } => unchanged,
    )]
    Keep { x: Var },
}

#[test]
fn const_parameters_and_literals_are_tried_with_their_neighbours() {
    assert!(breaks::<Quiet<7_654_321, true>>(Law::Pushback).contains("`keep(x); x = 7654321`"));
    assert!(breaks::<Quiet<7_654_321, false>>(Law::Pushback).contains("`keep(x); x = 4999999`"));
    type Embedded = kmt_theories::Ltlf<Quiet<7_654_321, true>>;
    assert!(breaks::<Embedded>(Law::Pushback).contains("`keep(x); x = 7654321`"));
}
