//! A stack of three slots in one variable, with no pushback written.

use super::difference;
use kmt::{Domain, Theory, Var, check_laws, values_of};

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Stack {
    Empty,
    One(bool),
    Two(bool, bool),
    Full { bottom: bool, middle: bool, top: bool },
}

impl Stack {
    fn push(self, top: bool) -> Self {
        match self {
            Self::Empty => Self::One(top),
            Self::One(bottom) => Self::Two(bottom, top),
            Self::Two(bottom, middle) => Self::Full { bottom, middle, top },
            Self::Full { .. } => self,
        }
    }

    fn pop(self) -> Self {
        match self {
            Self::Empty | Self::One(_) => Self::Empty,
            Self::Two(bottom, _) => Self::One(bottom),
            Self::Full { bottom, middle, .. } => Self::Two(bottom, middle),
        }
    }
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Stacks {
    #[theory(test = "{s} = {stack}", equals(s, stack))]
    Is { s: Var, stack: Stack },

    #[theory(action = "push({s}, {top})", writes = s, run = |old| old.push(top))]
    Push { s: Var, top: bool },

    #[theory(action = "pop({s})", writes = s, run = |old| old.pop())]
    Pop { s: Var },

    #[theory(action = "copy({s}, {from})", copies(s, from))]
    Copy { s: Var, from: Var },

    #[theory(action = "havoc({s})", havoc(s))]
    Havoc { s: Var },
}

#[test]
fn a_stack_keeps_the_laws() {
    check_laws::<Stacks>().unwrap();
}

#[test]
fn three_pops_empty_any_stack_and_two_do_not() {
    let three = "pop(s); pop(s); pop(s)";
    assert_eq!(difference::<Stacks>(three, &format!("{three}; s = Empty")), None);
    let start = difference::<Stacks>("pop(s); pop(s)", "pop(s); pop(s); s = Empty").unwrap();
    assert!(start.to_string().starts_with("s = Full("), "{start}");
}

#[test]
fn a_pop_undoes_a_push_unless_the_stack_is_full() {
    for stack in values_of::<Stack>().unwrap() {
        let is = Stacks::Is { s: Var::new("s"), stack };
        let run = format!("{is}; push(s, T); pop(s)");
        let differs = difference::<Stacks>(&run, &format!("{run}; {is}")).is_some();
        assert_eq!(differs, matches!(stack, Stack::Full { .. }));
    }
}

#[test]
fn a_stack_can_be_copied_or_chosen() {
    let (copied, chosen) = (r#"copy(s, t); s = "Two(T, F)""#, r#"havoc(s); s = "Full(T, F, T)""#);
    assert_eq!(difference::<Stacks>(copied, r#"t = "Two(T, F)"; copy(s, t)"#), None);
    assert!(difference::<Stacks>(chosen, "0").is_some());
}
