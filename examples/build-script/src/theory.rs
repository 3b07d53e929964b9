use kmt::{Theory, Var};

/// Doors that can be locked.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Door {
    #[theory(test = "open({0})", flag(_0))]
    Open(Var),

    #[theory(action = "lock({0})", writes = _0, run = |_| false)]
    #[pushback(Open(_) => false)]
    Lock(Var),

    #[theory(action = "knock({0})")]
    Knock(Var),
}
