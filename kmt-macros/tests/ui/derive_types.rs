#![deny(deprecated)]

use kmt::{Theory, Var};

mod door {
    #[derive(kmt::Domain, Clone, Debug, PartialEq, Eq, Hash)]
    pub enum State {
        Open,
    }
}

mod lamp {
    #[derive(kmt::Domain, Clone, Debug, PartialEq, Eq, Hash)]
    pub enum State {
        Lit,
    }
}

use door::State;

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(satisfy = |_| None)]
enum OneTypeByTwoPaths {
    #[theory(test = "{d} = {v}", equals(d, v))]
    Is { d: Var, v: door::State },
    #[theory(test = "{d} = {v}", equals(d, v))]
    Again { d: Var, v: State },
    #[theory(test = "ajar({d})", holds = |_| true)]
    Ajar {
        #[theory(values = State)]
        d: Var,
    },
    #[theory(action = "open({d})", writes = d, run = |old| old)]
    #[pushback(Is { .. } | Again { .. } => unchanged)]
    Open { d: Var },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum TwoTypesOfOneName {
    #[theory(test = "{d} = {v}", equals(d, v))]
    Door { d: Var, v: door::State },
    #[theory(test = "{l} = {v}", equals(l, v))]
    Lamp { l: Var, v: lamp::State },
    #[theory(action = "look({x})")]
    Look { x: Var },
}

fn main() {}
