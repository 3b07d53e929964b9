#![deny(deprecated, unreachable_patterns)]

use kmt::{Domain, Opaque, Theory, Var};
use kmt_theories::{BitVec, Free, IncNat, Set};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum NothingToChange {
    #[theory(test = "{b}?", flag(b))]
    On { b: Var },
    #[theory(action = "call", opaque)]
    Call,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum NothingEmbedded {
    #[theory(embed)]
    Bits(BitVec),
    #[theory(side = "apart")]
    Apart(Free),
    #[theory(action = "call()", opaque)]
    Call,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Unreachable {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(test = "{x} = {n}", equals(x, n))]
    Eq { x: Var, n: u64 },
    #[theory(test = "{b}?", flag(b))]
    On { b: Var },
    #[theory(test = "powered", flag("power"))]
    Powered,
    #[theory(action = "clear({x})", writes = x, run = |_| 0)]
    #[pushback(
        Gt { .. } => false,
        Gt { n: 0, .. } => false,
        Eq { n, .. } => n == 0,
        On { .. } | Clear { .. } => unchanged,
    )]
    Clear { x: Var },
    #[theory(test = "lit", flag("light"))]
    Lit,
    #[theory(action = "dim", writes = "light", run = |_| false)]
    #[pushback(On { .. } | Lit => false, Powered => unchanged)]
    Dim,
}

// The rest is right, and gets no warning.

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Embedded {
    #[theory(embed)]
    Plain(Free),
    #[theory(action = "call()", opaque)]
    Call,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum MayBeEmbedded<T> {
    #[theory(embed)]
    Base(T),
    #[theory(action = "call()", opaque)]
    Call,
}

type Unknown = Opaque;

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum ByAnAlias {
    #[theory(test = "{b}?", flag(b))]
    On {
        #[theory(values = Unknown)]
        b: Var,
    },
    #[theory(action = "call", opaque)]
    Call,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum MayBeAffected<V: Domain> {
    #[theory(embed)]
    Base(Set<IncNat>),
    #[theory(test = "is({x}, {v})", equals(x, v))]
    Is { x: Var, v: V },
    #[theory(action = "keep({y})", writes = y, run = |old| old)]
    #[pushback(Is { .. } | Base(_) => unchanged, _ => unchanged)]
    Keep {
        #[theory(values = kmt::Nat)]
        y: Var,
    },
}

fn main() {}
