use kmt::{Domain, Theory, Var, kmt};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(value = u8)]
enum Misspelt {
    #[theory(test = "{x} > {n}", abve(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "inc({y})")]
    Inc { x: Var },
    #[theory(action = "reset({x})")]
    Set { x: Var, to: u64 },
    #[theory(action = "{x} + {y}")]
    Add { x: Var, y: Var },
    #[theory(test = "{x} < {n}", above(x))]
    Lt { x: Var, n: u64 },
    #[theory(action = "nop", values = u8)]
    Nop,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Clashing {
    #[theory(action = "set({x}, {n})")]
    Set { x: Var, n: u64 },
    #[theory(action = "set({y}, {m})")]
    Store { y: Var, m: u8 },
    Unspelt,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Meaningless {
    #[theory(test = "odd({x})")]
    Odd { x: Var },
    #[theory(test = "even({x})", holds = |_| true)]
    Even { x: Var },
    #[theory(action = "inc({x})", writes = x)]
    Inc { x: Var },
    #[theory(action = "dec({x})", run = |old| old, flag(x))]
    Dec { x: Var },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
struct NotAnEnum;

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Values {
    Plain,
    #[domain(name = "Plain")]
    Twice,
}

fn main() {
    // A theory with mistakes causes no more where it is used.
    let _ = kmt!(<Misspelt> inc(x); x > 1);
}
