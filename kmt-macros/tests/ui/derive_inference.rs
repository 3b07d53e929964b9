use kmt::{Nat, Theory, Var};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum TooLarge {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u32 },
    #[theory(action = "halve({x})", writes = x, run = |old| old / 2)]
    Halve { x: Var },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = u8, satisfy = |_| None)]
enum NoShape {
    #[theory(test = "even({x})", holds = |state| state.get::<u8>(&x) % 2 == 0)]
    Even { x: Var },
    #[theory(action = "copy({x}, {y})", copies(x, y))]
    Copy { x: Var, y: Var },
    #[theory(action = "read({x})", havoc(x))]
    Read { x: Var },
    // This one is right.
    #[theory(action = "clear({x})", writes = x, run = |_| 0)]
    Clear { x: Var },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = u8)]
enum WrongTypes {
    #[theory(action = "inc({x})", affine(x, 1, 1))]
    Inc { x: Var },
    #[theory(action = "copy({x}, {y})", copies(x, y))]
    Copy {
        #[theory(values = bool)]
        x: Var,
        #[theory(values = Nat)]
        y: Var,
    },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum SaidTwice {
    #[theory(test = "{x} > {n}", above(x, n), havoc(x))]
    Gt { x: Var, n: u64 },
    #[theory(action = "inc({x}, {y})", affine(x, 1, 1), run = |old| old + 2, writes = y)]
    Inc { x: Var, y: Var },
    #[theory(action = "read({x})", havoc(x))]
    #[pushback(Gt { .. } => true)]
    Read { x: Var },
    #[theory(action = "copy({x}, {n})", copies(x, n))]
    Copy { x: Var, n: u64 },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Misused {
    #[theory(action = "inc({x})", affine(x, 1))]
    Inc { x: Var },
    #[theory(action = "read({x})", havoc(x), copies(x, x))]
    Read { x: Var },
}

fn main() {}
