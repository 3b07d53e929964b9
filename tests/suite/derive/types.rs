//! Types are told apart by more than their last name.
#![forbid(deprecated)]

use kmt::{Nat, Theory, Var, assert_equiv, assert_hoare, check_laws};

mod door {
    #[derive(kmt::Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub(super) enum State {
        Open,
        Shut,
    }
}

mod lamp {
    #[derive(kmt::Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub(super) enum State {
        Lit,
        Dark,
    }
}

/// Neither spelling clashes, and neither action needs an arm for the other's test.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum House {
    #[theory(test = "{d} = {v}", equals(d, v))]
    Door { d: Var, v: door::State },
    #[theory(test = "{l} = {v}", equals(l, v))]
    Lamp { l: Var, v: lamp::State },
    #[theory(action = "shut({d})", writes = d, run = |_| door::State::Shut)]
    #[pushback(Door { v, .. } => v == door::State::Shut)]
    Shut { d: Var },
    #[theory(action = "light({l})", writes = l, run = |_| lamp::State::Lit)]
    #[pushback(Lamp { v, .. } => v == lamp::State::Lit)]
    Light { l: Var },
}

#[test]
fn two_types_of_one_name() {
    check_laws::<House>().unwrap();
    assert_hoare!(<House> 1, shut(a); light(b), a = Shut; not b = Dark);
}

type Count = Nat;

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Paths {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt {
        #[theory(values = kmt::Nat)]
        x: Var,
        n: u64,
    },
    #[theory(test = "{y} = {n}", equals(y, n))]
    Eq {
        #[theory(values = Nat)]
        y: kmt::Var,
        n: u64,
    },
    #[theory(action = "inc({z})", writes = z, run = |old| old + 1)]
    #[pushback(Gt { n: 0, .. } => true, Gt { x, n } => Gt { x, n: n - 1 })]
    Inc { z: Var },
    #[theory(action = "clear({z})", writes = z, run = |_| Count::from(0))]
    #[pushback(Gt { .. } => false)]
    Clear {
        #[theory(values = Count)]
        z: Var,
    },
}

#[test]
fn one_type_by_two_paths_or_by_an_alias() {
    check_laws::<Paths>().unwrap();
    assert_equiv!(<Paths> clear(x); inc(x); x = 1, clear(x); inc(x));
}
