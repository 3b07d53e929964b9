//! A fragment of `macro_rules!` stays whole in every attribute. Each `$two` is `1 + 1`, so
//! `$two * 2` is 3 if it falls apart.

use crate::support::{term, test};
use kmt::{
    Domain, Literal, Nat, Pushback, Shape, State, Test, Theory, Var, assert_equiv, assert_hoare,
    check_laws, kmt, kmt_test,
};
use std::collections::{BTreeMap, BTreeSet};

fn x() -> Var {
    Var::new("x")
}

fn with_x(value: impl Domain) -> State {
    let mut state = State::new();
    state.set(&x(), value);
    state
}

fn pushed<T: Theory>(action: &T, test: &T) -> String {
    match action.pushback(test) {
        Pushback::Test(test) => test.to_string(),
        other => format!("{other:?}"),
    }
}

macro_rules! tank {
    ($two:expr) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        #[sugar(action = "top({x})", |x: Var| kmt!(#x += #($two * 2_u64)))]
        enum Tank {
            #[theory(test = "{x} > {n}", above(x, n))]
            Gt { x: Var, n: u64 },
            #[theory(test = "high({x})", means(Gt { x, n: $two * 2 }))]
            High { x: Var },
            #[theory(test = "was_high({x})", previous(Gt { x, n: $two * 2 }))]
            WasHigh { x: Var },
            #[theory(action = "fill({x})", writes = x, run = |_| Nat::from($two * 2))]
            #[pushback(Gt { n, .. } => $two * 2 > n)]
            Fill { x: Var },
            #[theory(action = "pour({x})", writes = x)]
            #[theory(act = |state| state.set(&x, Nat::from($two * 2)))]
            #[pushback(Gt { n, .. } if $two * 2 > n => true, Gt { .. } => false)]
            Pour { x: Var },
            #[theory(action("splash({x})", by = $two * 2), action = "{x} += {by}")]
            #[theory(writes = x, run = |old| old + by)]
            #[pushback(Gt { n, .. } if by > n => true, Gt { x, n } => Gt { x, n: n - by })]
            Add { x: Var, by: u64 },
        }
    };
}

tank!(1 + 1);

#[test]
fn in_actions_and_their_pushback() {
    assert_hoare!(<Tank> 1, fill(x), x > 3; not x > 4);
    for action in [Tank::Fill { x: x() }, Tank::Pour { x: x() }] {
        let mut state = State::new();
        action.act(&mut state);
        assert_eq!(state, with_x(Nat::from(4)));
        assert_eq!(pushed(&action, &Tank::Gt { x: x(), n: 3 }), "1");
    }
}

#[test]
fn in_spellings_sugar_and_definitions() {
    assert_eq!(term::<Tank>("splash(x)"), term("x += 4"));
    assert_eq!(term::<Tank>("x += 4; x += 3").to_string(), "splash(x); x += 3");
    assert_eq!(term::<Tank>("top(x)"), term("x += 4"));
    assert_equiv!(<Tank> high(x), x > 4);
    assert_equiv!(<Tank> fill(x); was_high(x), x > 4; fill(x));
}

macro_rules! gauges {
    ($two:expr) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        #[theory(values = u8, satisfy = |_| Some(with_x($two * 2_u8)))]
        #[theory(simplify_and = |_, _| Some(Gauges::Odd { x: x(), n: $two * 2 }))]
        enum Gauges {
            #[theory(test = "above({x})", above(x, $two * 2_u8))]
            Above { x: Var },
            #[theory(test = "equals({x})", equals(x, $two * 2_u8))]
            Equals { x: Var },
            #[theory(test = "member({x})", member(x, $two * 2_u8))]
            Member {
                #[theory(values = BTreeSet<u8>)]
                x: Var,
            },
            #[theory(test = "entry({x})", entry(x, $two * 2_u8, $two * 3_u8))]
            Entry {
                #[theory(values = BTreeMap<u8, u8>)]
                x: Var,
            },
            #[theory(test = "given({x})", shape = Shape::above(&x, $two * 2))]
            Given { x: Var },
            #[theory(test = "odd({x}, {n})", holds = |state| state.get::<u8>(&x) == $two * 2)]
            #[theory(simplify_not = Odd { x, n: $two * 2 })]
            #[theory(subterms = |other| matches!(other, Odd { n, .. } if *n == $two * 2))]
            Odd { x: Var, n: u8 },
            #[theory(action = "touch", act = |_| ())]
            #[theory(footprint = |f| f.writes::<u8>(&Var::new(format!("cell{}", $two * 2))))]
            Touch,
        }
    };
}

gauges!(1 + 1);

#[test]
fn in_shapes_and_the_other_attributes() {
    let at_four = |test: Gauges| test.holds(&with_x(4_u8));
    let odd = |n| Gauges::Odd { x: x(), n };
    assert!(!at_four(Gauges::Above { x: x() }) && !at_four(Gauges::Given { x: x() }));
    assert!(at_four(Gauges::Equals { x: x() }) && at_four(odd(0)));
    assert!(Gauges::Member { x: x() }.holds(&with_x(BTreeSet::from([4_u8]))));
    assert!(Gauges::Entry { x: x() }.holds(&with_x(BTreeMap::from([(4_u8, 6_u8)]))));
    assert_eq!(odd(0).simplify_not(), Some(odd(4)));
    assert!(odd(0).has_subterm(&odd(4)) && !odd(0).has_subterm(&odd(3)));
    let literal = Literal::True(odd(0));
    assert_eq!(Gauges::simplify_and(&literal, &literal), Some(odd(4)));
    assert_eq!(Gauges::satisfy(&[literal]), Some(with_x(4_u8)).into());
    let pushed = |name| pushed(&Gauges::Touch, &Gauges::Equals { x: Var::new(name) });
    assert_eq!([pushed("cell3"), pushed("cell4")], ["Unchanged", "Missing"]);
}

const fn identity<const N: u8>() -> u8 {
    N
}

macro_rules! kinds {
    ($x:ident, $v:ident, $as_expr:expr, $v_expr:expr, $Set:ty, $Byte:ty, $low:pat, $run:expr,
     $minus_two:expr, $two:expr, $key:meta, $step:stmt, $block:block, $sugar:expr) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        #[sugar(test = "zero({y})", $sugar)]
        enum Kinds {
            #[theory(test = "{x} = {v}", equals($as_expr, $v_expr))]
            Is { $x: Var, $v: $Byte },
            #[theory(test = "low({v})", means(Test::from(matches!(v, all @ $low if all > 1))))]
            Low { v: u8 },
            #[theory(test = "few({v})", means(Test::from(v as $Byte < 3 && $Set::new().is_empty())))]
            Few { v: u8 },
            #[theory(test = "four({v})", means(Test::from(i32::from(v) == $minus_two.pow(2))))]
            Four { v: u8 },
            #[theory(test = "two({v})", means(Test::from(v == identity::<$two>())))]
            Two { v: u8 },
            #[theory(action = "clear({x})", $key, run = $run)]
            #[pushback(Is { $v: all @ $low, .. } => all == 0, Is { $v, .. } => {
                $step;
                if $v == 0 $block else { false }
            })]
            Clear { $x: Var },
        }
    };
}

kinds!(
    x,
    v,
    x,
    v,
    BTreeSet<u8>,
    u8,
    1 | 2,
    |_| 0,
    -2_i32,
    1 + 1,
    writes = x,
    let () = (),
    { true },
    |y: Var| kmt_test!(#y = 0)
);

#[test]
fn of_every_kind() {
    check_laws::<Kinds>().unwrap();
    assert_equiv!(<Kinds> low(2); few(2); four(4); two(2), 1);
    assert_equiv!(<Kinds> low(1) + low(3) + few(3) + four(2), 0);
    assert_equiv!(<Kinds> clear(x); zero(x), clear(x));
    assert_eq!(test::<Kinds>("zero(a)"), test("a = 0"));
}

macro_rules! double {
    ($($tokens:tt)*) => { $($tokens)* * 2 };
}

macro_rules! routes {
    ($two:expr, $address:expr, $guard:expr) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        #[sugar(test = "home", || kmt_test!(dst = $address; not $guard))]
        #[sugar(test = "fourth", || kmt_test!(port = #(double!($two))))]
        enum Routes {
            #[theory(embed)]
            Net(kmt_theories::NetKat),
        }
    };
}

routes!(1 + 1, 10.0.0.1, true + false);

#[test]
fn inside_other_macros() {
    assert_eq!(test::<Routes>("home"), test("dst = 10.0.0.1; not (1 + 0)"));
    assert_eq!(test::<Routes>("fourth"), test("port = 4"));
}

#[cfg(feature = "smt")]
#[test]
fn in_an_encoding() {
    macro_rules! encoded {
        ($two:expr) => {
            #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
            #[theory(values = Nat)]
            enum Encoded {
                #[theory(test = "big({x})", smt = kmt::smt::Int::var(&x).gt($two * 2_u64))]
                #[theory(holds = |state| state.get::<Nat>(&x) > 4)]
                Big { x: Var },
                #[theory(test = "{x} > {n}", above(x, n))]
                Gt { x: Var, n: u64 },
            }
        };
    }
    encoded!(1 + 1);
    assert_equiv!(<Encoded> big(x), x > 4);
}
