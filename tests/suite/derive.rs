//! Every feature of the derives, on theories that a user might write.
#![deny(clippy::pedantic, unused)]

mod boundaries;
mod fragments;
mod lints;
mod names;
mod types;

use crate::support::term;
use kmt::{
    Domain, Engine, ErrorKind, Footprint, Literal, Nat, Notation, Pushback, Shape, Solver, State,
    Test, Theory, Var,
};
use kmt::{
    assert_empty, assert_equiv, assert_hoare, assert_not_empty, assert_not_equiv, check_laws, kmt,
    kmt_test,
};
use kmt_theories::{BitVec, IncNat, Ltlf, Product};

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Colour {
    Red,
    Amber,
    #[domain(name = "go")]
    Green,
}

impl Colour {
    fn after(self, steps: usize) -> Self {
        [Self::Red, Self::Green, Self::Amber]
            .into_iter()
            .cycle()
            .skip_while(|&c| c != self)
            .nth(steps)
            .unwrap()
    }
}

/// Tuple and unit variants, a postfix spelling, a fixed variable, and an enum as values.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[sugar(test = "stopped({light})", |light: Var| kmt_test!(#light = Red + #light = Amber))]
enum Crossing {
    #[theory(test = "{0} = {1}", equals(_0, _1))]
    Shows(Var, Colour),
    #[theory(action = "{0}++", action = "next({0})", writes = _0, run = |old| old.after(1))]
    #[pushback(Shows(light, colour) => Shows(light, colour.after(2)))]
    Next(#[theory(values = Colour)] Var),
    #[theory(test = "powered", not = "dark", flag("power"))]
    Powered,
    #[theory(action = "cut", writes = "power", run = |_| false)]
    #[pushback(Powered => false)]
    Cut,
    #[theory(action = "beep")]
    Beep,
}

#[test]
fn tuple_and_unit_variants_and_enum_values() {
    check_laws::<Crossing>().unwrap();
    assert_equiv!(<Crossing> l = Red + l = Amber + l = go, 1);
    assert_not_equiv!(<Crossing> l = Red + l = Amber, 1);
    assert_equiv!(<Crossing> not stopped(l), l = #(Colour::Green));
    assert_equiv!(<Crossing> l = Red; (l++; l++; next(l))*, (l++; l++; l++)*; l = Red);
    assert_equiv!(<Crossing> cut; beep; dark, cut; beep);
    assert_eq!(term::<Crossing>("next(l); not powered").to_string(), "l++; dark");
    let verdict = kmt::empty(&kmt!(<Crossing> l++; not l = Red; not l = go)).unwrap();
    assert_eq!(verdict.witness().unwrap().trace().last().to_string(), "l = Amber");
}

/// Generic in its values, with an action that reads one variable and writes another.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Registers<V> {
    #[theory(test = "{r} = {v}", equals(r, v), subterms = |other| matches!(other, Holds { v: w, .. } if *w == v))]
    Holds { r: Var, v: V },
    #[theory(action = "{to} := load({from})", writes = to, act = |state| state.set(&to, state.get::<V>(&from)))]
    #[pushback(Holds { v, .. } => Holds { r: from, v })]
    Copy { to: Var, from: Var },
    #[theory(action = "swap({a}, {b})", writes = a, writes = b)]
    #[theory(act = |state| {
        let (first, second) = (state.get::<V>(&a), state.get::<V>(&b));
        state.set(&a, second);
        state.set(&b, first);
    })]
    #[pushback(Holds { r, v } => Holds { r: if r == a { b } else { a }, v })]
    Swap { a: Var, b: Var },
}

#[test]
fn generic_theories() {
    check_laws::<Registers<u8>>().unwrap();
    check_laws::<Registers<Colour>>().unwrap();
    assert_hoare!(<Registers<u8>> a = 255; b = 0, swap(a, b); c := load(b), a = 0; c = 255);
    let all_bytes = Test::any((0..=255).map(|byte| kmt_test!(<Registers<u8>> r = #byte)));
    assert_equiv!(#all_bytes, 1);
}

/// A field that holds a test, in a theory that extends another.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Latches {
    #[theory(embed)]
    Bits(BitVec),
    #[theory(action = "latch({b}, {input})", writes = b, act = |state| state.set(&b, input.holds(state)))]
    #[pushback(Bits(BitVec::Is { v, .. }) => if v { input } else { !input })]
    Latch {
        #[theory(values = bool)]
        b: Var,
        input: Test<Self>,
    },
}

#[test]
fn fields_that_hold_tests() {
    assert_hoare!(<Latches> a = T; b = F, latch(c, a = T; b = F); latch(a, c = F + b = T), a = F; c = T);
    assert_equiv!(<Ltlf<Latches>> latch(c, a = T); c = T, latch(c, a = T); last(a = T));
    let verdict = kmt::empty(&kmt!(<Latches> latch(c, a = T))).unwrap();
    assert_eq!(verdict.witness().unwrap().trace().last().to_string(), "a = F, c = F");
    let error = "latch(c, last(a = T))".parse::<kmt::Term<Ltlf<Latches>>>().unwrap_err();
    assert!(error.to_string().ends_with("takes only tests of its own theory"));
}

/// A test of no known shape, with its own semantics and satisfiability.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = Nat, satisfy = search)]
enum Parity {
    #[theory(test = "even({x})", holds = |state| state.get::<Nat>(&x) % 2 == 0)]
    Even { x: Var },
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u8 },
    #[theory(action = "inc({x})", writes = x, run = |old| old + 1)]
    #[pushback(Even { .. } => !unchanged, Gt { n: 0, .. } => true, Gt { x, n } => Gt { x, n: n - 1 })]
    Inc { x: Var },
}

fn search(literals: &[Literal<Parity>]) -> Option<State> {
    let var = |literal: &Literal<Parity>| match literal.test() {
        Parity::Even { x } | Parity::Gt { x, .. } | Parity::Inc { x } => x.clone(),
    };
    let mut state = State::new();
    for x in literals.iter().map(var) {
        (0..258).find(|&value| {
            state.set(&x, Nat::from(value));
            literals
                .iter()
                .filter(|literal| var(literal) == x)
                .all(|literal| literal.test().holds(&state) == literal.is_true())
        })?;
    }
    Some(state)
}

#[test]
fn tests_of_custom_shape() {
    check_laws::<Parity>().unwrap();
    assert_empty!(<Parity> x > 2; not x > 3; even(x));
    assert_equiv!(<Parity> not x > 0; (inc(x); inc(x))*, not x > 0; (inc(x); inc(x))*; even(x));
    assert_empty!(<Ltlf<Product<BitVec, Parity>>> b = T; last(ever(not even(x); not x > 0)));
    assert_not_empty!(<Ltlf<Parity>> last(not even(x); x > 3; last(even(x); x > 8)); not x > 0);
    let odd = kmt!(<Parity> not x > 0; inc(x)*; x > 4; not x > 5; even(x));
    assert!(Solver::new().engine(Engine::Normalize).empty(&odd).unwrap().holds());
    assert_eq!(
        kmt::wp(&kmt!(<Parity> inc(x)), &kmt_test!(even(x) + not x > 1)).unwrap().to_string(),
        "not even(x) + not x > 0"
    );
}

/// The escape hatches for the footprint, the shape and the pushback.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Row {
    #[theory(test = "cell[{i}]?", shape = Shape::flag(&cell(i)), footprint = |f| f.reads::<bool>(&cell(i)))]
    Full { i: u8 },
    #[theory(action = "fill({i})", act = |state| state.set(&cell(i), true), footprint = |f| f.writes::<bool>(&cell(i)))]
    #[pushback(test => fills(i, &test))]
    Fill { i: u8 },
}

fn cell(index: u8) -> Var {
    Var::new(format!("cell{index}"))
}

fn fills(index: u8, test: &Row) -> Pushback<Row> {
    if *test == (Row::Full { i: index }) { true.into() } else { Pushback::Unchanged }
}

#[test]
fn escape_hatches() {
    check_laws::<Row>().unwrap();
    assert_equiv!(<Row> fill(1); cell[1]?; cell[2]?, cell[2]?; fill(1));
}

#[derive(Notation, Clone, Debug, PartialEq, Eq, Hash)]
enum ByHand {
    #[theory(test = "{0}?")]
    On(Var),
    #[theory(action = "toggle({0})")]
    Toggle(Var),
}

impl Theory for ByHand {
    fn footprint(&self, footprint: &mut Footprint) {
        match self {
            Self::On(var) => footprint.reads::<bool>(var),
            Self::Toggle(var) => footprint.writes::<bool>(var),
        }
    }

    fn shape(&self) -> Shape<Self> {
        let (Self::On(var) | Self::Toggle(var)) = self;
        Shape::flag(var)
    }

    fn act(&self, state: &mut State) {
        let (Self::On(var) | Self::Toggle(var)) = self;
        state.set(var, !state.get::<bool>(var));
    }

    fn pushback(&self, test: &Self) -> Pushback<Self> {
        match (self, test) {
            (Self::Toggle(written), Self::On(read)) if written == read => {
                kmt_test!(not #read?).into()
            }
            _ => Pushback::Unchanged,
        }
    }
}

impl kmt::Timeless for ByHand {}

#[test]
fn a_theory_written_by_hand() {
    check_laws::<ByHand>().unwrap();
    assert_equiv!(<Ltlf<ByHand>> toggle(a); a?; last(a?), 0);
}

macro_rules! counter {
    ($Name:ident, $spelling:literal, $step:expr) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        enum $Name {
            #[theory(test = "{x} > {n}", above(x, n))]
            Gt { x: Var, n: u64 },
            #[theory(test = "{x} = {n}", equals(x, n))]
            Eq { x: Var, n: u64 },
            #[theory(action = $spelling, writes = x, run = |old| old + $step)]
            #[pushback(Gt { n, .. } if n < $step => true, Gt { x, n } => Gt { x, n: n - $step })]
            Step { x: Var },
        }
    };
}

counter!(ByThrees, "skip({x})", 3);

#[test]
fn the_derive_works_inside_macro_rules() {
    check_laws::<ByThrees>().unwrap();
    assert_empty!(<ByThrees> x = 0; skip(x)*; x = 100);
    assert_not_empty!(<ByThrees> x = 0; skip(x)*; x = 99);
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Incomplete {
    #[theory(embed)]
    Base(IncNat),
    #[theory(action = "square({x})", writes = x, run = |old| old.clone() * old)]
    Square {
        #[theory(values = Nat)]
        x: Var,
    },
}

#[test]
fn a_missing_rule_is_an_error_and_never_unchanged() {
    let error = kmt::empty(&kmt!(<Incomplete> x = 2; square(x); x > 3)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Theory);
    let lead = "the theory has no rule to push `x > 3` back through `square(x)`, and none can be";
    assert!(error.to_string().starts_with(lead), "{error}");
    assert_equiv!(<Incomplete> square(y); x > 3, x > 3; square(y));
}
