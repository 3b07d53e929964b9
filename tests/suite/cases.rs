//! The checks in `tests/cases`, whose verdicts were computed by enumerating states.

use crate::support::oracle::{assert_replays, shortest_difference};
use crate::support::{for_each_theory, in_project, normalizer, term};
use kmt::{Domain, ErrorKind, Script, Solver, State, Term, Theory, Trace, Value, Var, Verdict};
use std::collections::BTreeSet;
use std::fs;

/// All the starts of a check are searched if there are no more than this, and else a sample.
const MAX_STARTS: usize = 100;

fn files() -> Vec<String> {
    let paths = fs::read_dir(in_project("tests/cases")).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn every_check_holds_under_both_engines() {
    let (mut automata, mut normalized, mut given_up) = (0, 0, 0);
    for text in files() {
        let has_words = ["theory u", "theory i"].iter().any(|start| text.contains(start));
        for check in Script::parse(&text, &kmt_theories::catalog()).unwrap().checks() {
            let statement = &text[check.span()];
            assert_eq!(
                check.holds(&check.decide(&Solver::new()).unwrap()),
                Some(true),
                "{statement}"
            );
            automata += 1;
            match check.decide(&normalizer(has_words)) {
                Ok(Verdict::Unknown(_)) if has_words => given_up += 1,
                Ok(verdict) => assert_eq!(check.holds(&verdict), Some(true), "{statement}"),
                Err(error) if error.kind() == ErrorKind::NoNormalForm => continue,
                Err(error) => panic!("{statement}: {error}"),
            }
            normalized += 1;
        }
    }
    // The other 96 have an opaque action.
    assert_eq!((automata, normalized), (1316, 1220));
    assert!(given_up <= 20, "the normalizer gave up on {given_up} checks of words");
}

/// The relation and the terms of each `check not` in `theory`, with the `let`s before them.
fn false_relations(theory: &str) -> Vec<(String, Vec<String>)> {
    let mut relations = Vec::new();
    for text in files() {
        let (mut current, mut lets) = ("", String::new());
        let joined = text.replace("\n ", " ");
        for line in joined.lines() {
            if let Some(name) = line.strip_prefix("theory ") {
                (current, lets) = (name, String::new());
            } else if line.starts_with("let ") {
                lets += &format!("{line} in ");
            } else if let Some(claim) =
                line.strip_prefix("check not ").filter(|_| current == theory)
            {
                let (relation, arguments) = claim.split_once('(').unwrap();
                let mut depth = 0;
                let arguments = arguments[..arguments.len() - 1].split(|c| {
                    depth += i32::from(c == '(') - i32::from(c == ')');
                    c == ',' && depth == 0
                });
                relations.push((
                    relation.into(),
                    arguments.map(|argument| format!("({lets}{argument})")).collect(),
                ));
            }
        }
    }
    relations
}

/// Values like `like` that tell apart the tests of a check with these constants.
fn values_like(like: &Value, constants: &BTreeSet<u64>, theory: &str) -> Vec<Value> {
    let number = |number: u64| Value::Nat(number.into());
    let subsets = (0..1 << constants.len().min(6)).map(|bits: u32| {
        constants
            .iter()
            .rev()
            .zip(0..6)
            .filter(move |(_, bit)| bits >> bit & 1 == 1)
            .map(move |(&key, _)| number(key))
    });
    match like {
        Value::Bool(_) => vec![Value::Bool(false), Value::Bool(true)],
        Value::Set(_) => subsets.map(|keys| Value::Set(keys.collect())).collect(),
        Value::Map(_) => subsets
            .map(|keys| Value::Map(keys.map(|key| (key, Value::Bool(true))).collect()))
            .collect(),
        _ if theory == "u4" => (0..16).map(number).collect(),
        _ if theory == "i4" => (-8..8_i8).map(|word| word.to_value()).collect(),
        _ => (0..=constants.last().map_or(0, |largest| largest + 1)).map(number).collect(),
    }
}

fn starts<T: Theory>(like: &State, text: &str, theory: &str) -> Vec<Trace<T>> {
    let is_temporal = theory.starts_with("ltlf");
    let constants = text.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse).collect();
    let choices: Vec<(&Var, _)> =
        like.iter().map(|(var, value)| (var, values_like(value, &constants, theory))).collect();
    let count: usize = choices.iter().map(|(_, values)| values.len()).product();
    let nth = |mut index: usize| -> State {
        let digit = |(var, values): &(&Var, Vec<Value>)| {
            let value = values[index % values.len()].clone();
            index /= values.len();
            ((*var).clone(), value)
        };
        choices.iter().map(digit).collect()
    };
    if count <= MAX_STARTS && !is_temporal {
        return (0..count).map(|index| Trace::new(nth(index))).collect();
    }
    let mut random = fastrand::Rng::with_seed(0);
    let start = |_| {
        let length = if is_temporal { random.usize(..3) } else { 0 };
        let history: Vec<_> = (0..length).map(|_| nth(random.usize(..count))).collect();
        Trace::new(nth(random.usize(..count))).after(history)
    };
    (0..MAX_STARTS).map(start).collect()
}

fn witnesses_replay_and_are_shortest<T: Theory>(theory: &str) {
    let relations = false_relations(theory);
    assert_eq!(
        relations.is_empty(),
        ["ltlf(product)", "ltlf(map)", "ltlf(free)", "ltlf(u4)"].contains(&theory)
    );
    for (relation, texts) in relations {
        let (p, q) = match &texts[..] {
            [pre, program, post] => {
                (term::<T>(&format!("{pre}; {program}; not {post}")), Term::zero())
            }
            [p, q] => (term(p), term(q)),
            _ => (term(&texts[0]), Term::zero()),
        };
        let is_inclusion = relation != "equiv";
        let decide = |solver: Solver| {
            if is_inclusion { solver.included(&p, &q) } else { solver.equiv(&p, &q) }
        };
        let witness = decide(Solver::new()).unwrap().witness().unwrap().clone();
        assert_replays([&p, &q], &witness);
        if theory == "free" {
            continue;
        }
        let has_words = theory.ends_with('4');
        match decide(normalizer(has_words)).unwrap() {
            Verdict::Unknown(_) if has_words => {}
            normalized => assert_replays([&p, &q], normalized.witness().unwrap()),
        }

        let (trace, length) = (witness.trace(), witness.trace().actions().len());
        let own_start = Trace::new(trace.first().clone()).after(trace.history().to_vec());
        assert_eq!(
            shortest_difference([&p, &q], is_inclusion, &own_start, length),
            Some(length),
            "{texts:?}"
        );
        let Some(shorter) = length.checked_sub(1) else { continue };
        for start in starts(trace.first(), &texts.concat(), theory) {
            assert_eq!(
                shortest_difference([&p, &q], is_inclusion, &start, shorter),
                None,
                "{texts:?} from {start:?}"
            );
        }
    }
}
for_each_theory!(witnesses_replay_and_are_shortest);
