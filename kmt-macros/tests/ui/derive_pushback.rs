use kmt::{Theory, Var};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum NoRule {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "inc({x})", writes = x, run = |old| old + 1)]
    Inc { x: Var },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum MissingCase {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "inc({x})", writes = x, run = |old| old + 1)]
    #[pushback(Gt { n: 0, .. } => true)]
    Inc { x: Var },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum WrongTypes {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "clear({x})", writes = x, run = |old| old > 0)]
    #[pushback(Gt { n, .. } => n)]
    Clear { x: Var },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum WrongField {
    #[theory(action = "log({message})")]
    Log { message: String },
}

fn main() {}
