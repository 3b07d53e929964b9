//! Random guarded commands, whose reachable states a plain search in Rust lists too.

use fastrand::Rng;
use kmt::{Script, Solver};
use std::collections::BTreeSet;

const VARIABLES: usize = 4;

/// The values of `v0` and so on, which are `i4`.
type State = [i8; VARIABLES];

/// Some text, and what it means.
type Written<T> = (String, Box<dyn Fn(State) -> T>);

fn wrap(number: i8) -> i8 {
    number << 4 >> 4
}

fn operand(random: &mut Rng) -> Written<i8> {
    let (a, b, number) = (random.usize(..VARIABLES), random.usize(..VARIABLES), random.i8(-2..4));
    match random.usize(..6) {
        0 => (format!("((v{a} + v{b}) % 3)"), Box::new(move |state| wrap(state[a] + state[b]) % 3)),
        1 => (format!("((v{a} - 1) % 3)"), Box::new(move |state| wrap(state[a] - 1) % 3)),
        2 | 3 => (format!("v{a}"), Box::new(move |state| state[a])),
        _ => (number.to_string(), Box::new(move |_| number)),
    }
}

/// An operand that is no number.
fn variable_operand(random: &mut Rng) -> Written<i8> {
    std::iter::repeat_with(|| operand(random)).find(|it| it.0.contains('v')).unwrap()
}

fn guard(random: &mut Rng, depth: usize) -> Written<bool> {
    let ((left, of_left), (right, of_right)) = (variable_operand(random), operand(random));
    let kind = random.usize(..if depth == 0 { 4 } else { 7 });
    if let Some(symbol) = ["=", "!=", "<", ">"].get(kind) {
        let compare = [i8::eq, i8::ne, i8::lt, i8::gt][kind];
        let holds = move |state| compare(&of_left(state), &of_right(state));
        return (format!("{left} {symbol} {right}"), Box::new(holds));
    }
    let [a, b, c] = [(); 3].map(|()| guard(random, depth - 1));
    match kind {
        4 => (format!("({}; {})", a.0, b.0), Box::new(move |state| a.1(state) && b.1(state))),
        5 => {
            (format!("not ({}; {})", a.0, b.0), Box::new(move |state| !(a.1(state) && b.1(state))))
        }
        // As an element of an array is read.
        _ => (
            format!("({left} = 0; {} + {left} = 1; {} + {left} = 2; {})", a.0, b.0, c.0),
            Box::new(move |state| {
                (0..).zip([&a, &b, &c]).any(|(at, it)| of_left(state) == at && it.1(state))
            }),
        ),
    }
}

fn command(random: &mut Rng, depth: usize) -> Written<Vec<State>> {
    let (target, (value, of_value)) = (random.usize(..VARIABLES), operand(random));
    let kind = random.usize(..if depth == 0 { 1 } else { 6 });
    if kind == 0 {
        let assign = move |mut state: State| {
            state[target] = of_value(state);
            vec![state]
        };
        return (format!("v{target} := {value}"), Box::new(assign));
    }
    let ([a, b], (test, holds)) = ([(); 2].map(|()| command(random, depth - 1)), guard(random, 1));
    let (key, of_key) = variable_operand(random);
    match kind {
        1 => (
            format!("({} + {})", a.0, b.0),
            Box::new(move |state| [a.1(state), b.1(state)].concat()),
        ),
        2 => (
            format!("if {test} {{ {} }} else {{ {} }}", a.0, b.0),
            Box::new(move |state| if holds(state) { a.1(state) } else { b.1(state) }),
        ),
        // As an element of an array is written.
        3 => (
            format!("({key} = 0; {} + {key} = 1; {} + {key} = 2; {test})", a.0, b.0),
            Box::new(move |state| match of_key(state) {
                0 => a.1(state),
                1 => b.1(state),
                value => Vec::from_iter((value == 2 && holds(state)).then_some(state)),
            }),
        ),
        _ => (
            format!("({}; {})", a.0, b.0),
            Box::new(move |state| a.1(state).into_iter().flat_map(&b.1).collect()),
        ),
    }
}

fn is_state(state: &State) -> String {
    Vec::from_iter((0..VARIABLES).map(|at| format!("v{at} = {}", state[at]))).join("; ")
}

/// A script that says just which states are reachable, and their number.
fn protocol(random: &mut Rng) -> (String, usize) {
    let rules = [(); 6].map(|()| (guard(random, 1), command(random, 2)));
    let (mut reached, mut open) = (BTreeSet::from([[0; VARIABLES]]), vec![[0; VARIABLES]]);
    while let Some(state) = open.pop() {
        let next = rules.iter().filter(|rule| rule.0.1(state)).flat_map(|rule| rule.1.1(state));
        open.extend(next.filter(|&next| reached.insert(next)));
    }
    let step = rules.map(|(guard, command)| format!("{}; {}", guard.0, command.0)).join(" + ");
    let mut script = format!("theory i4 let run = {}; ({step})*\n", is_state(&[0; VARIABLES]));
    for _ in 0..4 {
        let mut state = *random.choice(&reached).unwrap();
        script += &format!("check not empty(run; {})\n", is_state(&state));
        state[random.usize(..VARIABLES)] = random.i8(-2..4);
        let not = if reached.contains(&state) { "not" } else { "" };
        script += &format!("check {not} empty(run; {})\n", is_state(&state));
    }
    (script, reached.len())
}

#[test]
#[ignore = "slow"]
fn searches_and_invariants_reach_just_what_a_plain_search_does() {
    let names = ["concrete states", "every start", "invariants"];
    let solvers = Solver::new().__each_decider();
    let (mut random, mut answered, mut states) = (Rng::with_seed(20), [0; 3], 0);
    for round in 0..60 {
        let (text, count) = protocol(&mut random);
        let script = Script::parse(&text, &kmt_theories::catalog()).unwrap();
        // Invariants take far longer than a search of so few states.
        for (name, answered) in
            names.iter().zip(&mut answered).take(if round % 5 == 0 { 3 } else { 2 })
        {
            let alone = &solvers.iter().find(|it| it.0 == *name).unwrap().1;
            for check in script.checks() {
                let holds = check.holds(&check.decide(alone).unwrap());
                assert_ne!(holds, Some(false), "{name}: {}\nof\n{text}", &text[check.span()]);
                *answered += usize::from(holds.is_some());
            }
        }
        states += count;
    }
    assert!(
        answered[0] > 400 && answered.iter().all(|&it| it > 10) && states > 1000,
        "{answered:?} answers, {states} states"
    );
}
