//! Inferred pushback against the interpreter, where each seed gives an action a new meaning.

use super::solvers;
use super::theories::pushback;
use crate::support::{primitive, term};
use fastrand::Rng;
use kmt::{Domain, State, Term, Test, Theory, Trace, Var};

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Suit {
    Spade,
    Club,
    Heart,
}

const SUITS: [Suit; 3] = [Suit::Spade, Suit::Club, Suit::Heart];

/// A function of `input`: constant, noisy, or monotone in stretches of some length.
fn arbitrary(seed: u32, input: usize) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let (slope, offset, stride) = (random.usize(..7), random.usize(..256), random.usize(1..90));
    match random.u8(..5) {
        0 => Rng::with_seed(u64::from(seed) << 32 | input as u64).usize(..256),
        1 => offset + slope * (input / stride),
        2 => input.abs_diff(offset),
        3 => (input + offset).min(255),
        _ => offset + slope * input,
    }
}

macro_rules! theory {
    ($Name:ident, $shape:ident) => {
        #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
        #[theory(values = u8)]
        enum $Name {
            #[theory(test = "n({n}, {k})", $shape(n, k))]
            Number { n: Var, k: u8 },
            #[theory(test = "is({s}, {suit})", equals(s, suit))]
            Is { s: Var, suit: Suit },
            #[theory(test = "{b}?", flag(b))]
            On { b: Var },

            #[theory(action = "map({n}, {seed})", writes = n, run = |old| arbitrary(seed, old.into()) as u8)]
            Map { n: Var, seed: u32 },
            /// What it reads and writes depends on what it has read.
            #[theory(action = "mix({n}, {s}, {b}, {seed})", writes = n, writes = b)]
            #[theory(act = |state| match arbitrary(seed, state.get::<Suit>(&s) as usize) % 4 {
                0 => {}
                1 => state.set(&b, arbitrary(seed + 1, state.get::<u8>(&n).into()) % 256 > 99),
                2 => state.set(&n, arbitrary(seed + 2, state.get::<bool>(&b).into()) as u8),
                _ => if state.get(&b) {
                    state.set(&n, arbitrary(seed + 3, state.get::<u8>(&n).into()) as u8);
                    state.set(&b, state.get::<u8>(&n) % 2 == 0);
                },
            })]
            Mix { n: Var, s: Var, b: Var, seed: u32 },
            #[theory(action = "deal({s}, {t}, {seed})", writes = s, writes = t)]
            #[theory(act = |state| {
                let both = 3 * state.get::<Suit>(&s) as usize + state.get::<Suit>(&t) as usize;
                state.set(&s, SUITS[arbitrary(seed, both) % 3]);
                state.set(&t, SUITS[arbitrary(seed + 1, state.get::<Suit>(&t) as usize + both) % 3]);
            })]
            Deal {
                s: Var,
                #[theory(values = Suit)]
                t: Var,
                seed: u32,
            },
            #[theory(action = "copy({s}, {from})", copies(s, from))]
            Copy { s: Var, from: Var },
        }
    };
}

theory!(Equalities, equals);
theory!(Thresholds, above);

fn action(random: &mut Rng) -> String {
    let ([s, t], seed) = ([(); 2].map(|()| random.choice(["s", "t"]).unwrap()), random.u16(..));
    match random.u8(..7) {
        0 | 1 => format!("map(n, {seed})"),
        2 | 3 => format!("mix(n, {s}, b, {seed})"),
        4 | 5 => format!("deal({s}, {t}, {seed})"),
        _ => format!("copy({s}, {t})"),
    }
}

/// A test whose constant is at or beside the value in `state`, so that it is seldom vacuous.
fn test_near(random: &mut Rng, state: &State) -> String {
    let s = random.choice(["s", "t"]).unwrap();
    match random.u8(..4) {
        0 | 1 => format!("n(n, {})", state.get::<u8>(&Var::new("n")).wrapping_sub(random.u8(..2))),
        2 => format!("is({s}, {:?})", random.choice(SUITS).unwrap()),
        _ => "b?".into(),
    }
}

fn all_states() -> Vec<State> {
    let state = |index: usize| {
        let values = [
            ("n", (index as u8).to_value()),
            ("b", (index / 256 % 2 == 1).to_value()),
            ("s", SUITS[index / 512 % 3].to_value()),
            ("t", SUITS[index / 1536].to_value()),
        ];
        values.into_iter().map(|(name, value)| (Var::new(name), value)).collect()
    };
    (0..256 * 2 * 3 * 3).map(state).collect()
}

fn run<T: Theory>(actions: &[T], start: &State) -> State {
    let trace = actions.iter().cloned().fold(Trace::new(start.clone()), Trace::then);
    trace.last()
}

fn agrees_with_the_interpreter<T: Theory>(seed: u64) {
    let (mut random, states) = (Rng::with_seed(seed), all_states());
    let mut emptied = 0;
    for _ in 0..60 {
        let actions: Vec<T> =
            (0..random.u8(1..4)).map(|_| primitive(&action(&mut random))).collect();
        let program = Term::seq(actions.iter().cloned().map(Term::from));
        let start = random.choice(&states).unwrap();
        let after: T = primitive(&test_near(&mut random, &run(&actions, start)));
        let post = Test::primitive(after.clone()).unwrap();

        let (last, wp) = (&actions[actions.len() - 1..], kmt::wp(&program, &post).unwrap());
        let pushed = pushback(&last[0], &after);
        for state in (0..24).map(|_| random.choice(&states).unwrap()).chain([start]) {
            assert_eq!(pushed.holds(state), after.holds(&run(last, state)), "{program}; {after}");
            assert_eq!(wp.holds(state), after.holds(&run(&actions, state)), "{program}; {after}");
        }

        let before: [T; 2] = [(); 2].map(|()| primitive(&test_near(&mut random, start)));
        let query = term::<T>(&format!("{}; not {}; {program}; {after}", before[0], before[1]));
        let is_empty = !states.iter().any(|state| {
            before[0].holds(state) && !before[1].holds(state) && after.holds(&run(&actions, state))
        });
        for solver in solvers() {
            assert_eq!(solver.empty(&query).unwrap().holds(), is_empty, "{query}");
        }
        emptied += usize::from(is_empty);
    }
    assert!((5..55).contains(&emptied), "{emptied}");
}

#[test]
fn with_equalities() {
    agrees_with_the_interpreter::<Equalities>(1);
}

#[test]
fn with_thresholds() {
    agrees_with_the_interpreter::<Thresholds>(2);
}
