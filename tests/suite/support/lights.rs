//! A theory whose type has three values, so that its bits have a code to spare. The fuzzer uses this
//! file too.

use kmt::{Domain, Theory, Var};

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Phase {
    Red,
    Green,
    Amber,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = Phase)]
pub(crate) enum Lights {
    #[theory(test = "{l} = {p}", equals(l, p))]
    Is { l: Var, p: Phase },
    #[theory(action = "{l} := {p}", writes = l, run = |_| p)]
    Set { l: Var, p: Phase },
    #[theory(action = "next({l})", writes = l, run = |old| following(old))]
    Next { l: Var },
    #[theory(action = "{l} <- {m}", copies(l, m))]
    Copy { l: Var, m: Var },
    #[theory(action = "look", visible)]
    Look,
}

fn following(phase: Phase) -> Phase {
    [Phase::Green, Phase::Amber, Phase::Red][phase as usize]
}
