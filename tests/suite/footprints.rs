//! A slip in a footprint never makes a false claim hold.

use crate::support::{term, test};
use kmt::{Effect, Engine, Error, ErrorKind, Footprint, Literal, Nat, Notation, Pushback, Shape};
use kmt::{Solver, State, Theory, Var, Verdict};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Ring {
    #[theory(test = "{x} = {v}", equals(x, v))]
    Is { x: Var, v: bool },

    #[theory(action = "pass({to}, {from})", writes = to, writes = from)]
    #[theory(footprint = |footprint| { footprint.assigns(&to, true); footprint.assigns(&from, false); })]
    #[theory(act = |state| { state.set(&from, false); state.set(&to, true); })]
    Pass { to: Var, from: Var },

    #[theory(action = "raise({b})", writes = b, footprint = |footprint| footprint.assigns(&b, false))]
    #[theory(act = |state| state.set(&b, true))]
    Raise { b: Var },

    #[theory(action = "swap({d}, {e})", writes = d)]
    #[theory(act = |state| {
        let (first, second) = (state.get::<bool>(&d), state.get::<bool>(&e));
        state.set(&d, second);
        state.set(&e, first);
    })]
    Swap { d: Var, e: Var },

    /// One value in 65,536 shows the slip.
    #[theory(action = "tick({c})", writes = c)]
    #[theory(act = |state| {
        let count = state.get::<u16>(&c).wrapping_add(1);
        state.set(&c, count);
        if count.reverse_bits() == 77 {
            state.set(&Var::new("alarm"), false);
        }
    })]
    Tick {
        #[theory(values = u16)]
        c: Var,
    },
}

/// The answer of each engine and each strategy that has one, which must be the same.
fn answer<T: Theory>(pre: &str, program: &str, post: &str) -> Result<bool, Error> {
    let lone = Solver::new().__each_decider().into_iter().map(|(_, alone)| alone);
    let solvers = lone.chain([Solver::new(), Solver::new().engine(Engine::Normalize)]);
    let decide = |solver: Solver| solver.hoare(&test::<T>(pre), &term(program), &test(post));
    let known = solvers.map(decide).filter(|it| !matches!(it, Ok(Verdict::Unknown(_))));
    let mut answers: Vec<_> = known.map(|verdict| Ok(verdict?.holds())).collect();
    answers.dedup();
    assert_eq!(answers.len(), 1, "{answers:?}");
    answers.remove(0)
}

#[track_caller]
fn slip<T: Theory>(pre: &str, program: &str, post: &str) -> String {
    let error = answer::<T>(pre, program, post).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Theory);
    error.to_string()
}

#[test]
fn of_two_assignments_to_one_variable_the_action_says_which_is_last() {
    let padding = "; pass(p, q); pass(r, q)".repeat(150);
    assert_eq!(answer::<Ring>("a = T", &format!("pass(a, a){padding}"), "a = F"), Ok(false));
    assert_eq!(answer::<Ring>("a = F", "pass(a, a)", "a = T"), Ok(true));
}

#[test]
fn a_forgotten_write_is_named() {
    let message = slip::<Ring>("d = F; e = T", "swap(d, e)", "e = T");
    assert!(message.starts_with("the footprint of `swap(d, e)` is wrong"), "{message}");
    assert!(message.contains("it sets `e` to") && message.contains("no `writes`"), "{message}");
    let (swap, post) = (term::<Ring>("swap(d, e)"), test("e = T"));
    assert_eq!(kmt::wp(&swap, &post).unwrap_err().to_string(), message);
    assert_eq!(kmt::normalize(&(swap * post)).unwrap_err().to_string(), message);
}

#[test]
fn a_write_in_one_rare_state_is_found_but_matters_only_where_it_can_be_seen() {
    assert!(slip::<Ring>("alarm = T", "tick(c)", "alarm = T").contains("sets `alarm` to F"));
    assert_eq!(answer::<Ring>("b = T", "tick(c)", "b = T"), Ok(true));
}

#[test]
fn an_assignment_of_another_value_is_named() {
    assert!(slip::<Ring>("1", "raise(b)", "b = F").contains("assigns another value"));
}

#[derive(Notation, Clone, Debug, PartialEq, Eq, Hash)]
enum ByHand {
    #[theory(test = "{x} > {n}")]
    Gt { x: Var, n: u64 },
    /// It reads `limit` too.
    #[theory(test = "full({x})")]
    Full { x: Var },
    /// Its effect says that it adds 1.
    #[theory(action = "skip({x})")]
    Skip { x: Var },
    #[theory(action = "clear({x})")]
    Clear { x: Var },
    /// It clears `limit` too, but only if that is not clear already.
    #[theory(action = "drain({x})")]
    Drain { x: Var },
}

impl Theory for ByHand {
    fn footprint(&self, footprint: &mut Footprint) {
        match self {
            Self::Gt { x, .. } | Self::Full { x } => footprint.reads::<Nat>(x),
            Self::Skip { x } => footprint.writes::<Nat>(x),
            Self::Clear { x } | Self::Drain { x } => footprint.assigns(x, Nat::from(0)),
        }
    }

    fn shape(&self) -> Shape<Self> {
        if let Self::Gt { x, n } = self { Shape::above(x, *n) } else { Shape::custom() }
    }

    fn holds(&self, state: &State) -> bool {
        match self {
            Self::Full { x } => state.get::<Nat>(x) <= state.get::<Nat>(&Var::new("limit")),
            _ => self.shape().holds(state),
        }
    }

    fn effect(&self) -> Effect {
        if let Self::Skip { x } = self { Effect::affine(x, 1, 1) } else { Effect::custom() }
    }

    fn act(&self, state: &mut State) {
        match self {
            Self::Skip { x } => state.set(x, state.get::<Nat>(x) + 2),
            Self::Clear { x } => state.set(x, Nat::from(0)),
            Self::Drain { x } => {
                state.set(x, Nat::from(0));
                if state.get::<Nat>(&Var::new("limit")) > 0 {
                    state.set(&Var::new("limit"), Nat::from(0));
                }
            }
            _ => {}
        }
    }

    fn pushback(&self, _: &Self) -> Pushback<Self> {
        Pushback::Missing
    }

    fn satisfy(literals: &[Literal<Self>]) -> kmt::Satisfiability {
        let state = if literals.iter().all(Literal::is_true) { "x = 0" } else { "x = 1" };
        state.parse::<State>().ok().into()
    }
}

#[test]
fn an_effect_that_is_not_the_meaning_is_named() {
    assert!(slip::<ByHand>("not x > 0", "skip(x)", "not x > 1").contains("has an effect"));
}

#[test]
fn a_test_that_reads_more_than_it_declares_is_named() {
    assert!(slip::<ByHand>("full(x)", "clear(limit)", "full(x)").contains("it reads `limit`"));
}

#[test]
fn a_forgotten_write_that_depends_on_the_old_value_is_named() {
    assert!(slip::<ByHand>("limit > 0", "drain(x)", "limit > 0").contains("it sets `limit` to 0"));
}
