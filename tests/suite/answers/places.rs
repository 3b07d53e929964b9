//! What a witness says of its source, and what it leaves out.

use crate::support::command::check;
use crate::support::generate::Generator;
use crate::support::tables::{FIELDS, THEORIES, Table};
use crate::support::term;
use fastrand::Rng;
use kmt::{AnyAction, Script, Side, Solver, State, Trace, Witness};
use kmt_theories::NetKat;

fn witness(script: &str) -> Option<Witness<AnyAction>> {
    let script = Script::parse(script, &kmt_theories::catalog()).unwrap();
    script.checks()[0].decide(&Solver::new()).unwrap().witness().cloned()
}

#[test]
fn each_side_names_the_rule_that_matches_first() {
    let (mut random, mut witnesses) = (Rng::with_seed(22), 0);
    for round in 0..200 {
        let (theory, old) = (THEORIES[round % 2], Table::random(&mut random));
        let (new, relation) = (old.edited(&mut random), ["same", "equiv", "refines"][round % 3]);
        let script = format!(
            "{theory} let old = {}\nlet new = {}\ncheck {relation}(old, new)",
            old.text(theory),
            new.text(theory)
        );
        let Some(witness) = witness(&script) else { continue };
        let first = witness.trace().first();
        let packet = FIELDS.map(|field| {
            first.value(&field.into()).map_or(0, |it| it.to_string().parse().unwrap_or(7).min(7))
        });
        let left = (Side::Left, 1 + old.first_match(packet), Some("old".to_owned()));
        let right =
            (Side::Right, old.rules.len() + 2 + new.first_match(packet), Some("new".to_owned()));
        let expected = if witness.side() == Side::Left { [left, right] } else { [right, left] };
        let named =
            witness.branches().map(|(side, it)| (side, it.line(), it.name().map(String::from)));
        assert_eq!(Vec::from_iter(named), expected, "{script}\n{witness}");
        assert_eq!(
            Vec::from_iter(witness.places().map(|it| it.line())),
            vec![expected[0].1; witness.trace().actions().len()]
        );
        witnesses += 1;
    }
    assert!(witnesses >= 30, "{witnesses}");
}

#[test]
fn every_action_of_any_theory_has_a_place() {
    let (mut random, mut actions) = (Rng::with_seed(22), 0);
    for theory in ["product", "netkat", "set", "map", "free", "u4", "ltlf(product)", "ltlf(free)"] {
        let mut generator = Generator::new(theory, |bound| random.usize(..bound));
        for _ in 0..30 {
            let (p, q) = generator.pair(3);
            let Some(witness) = witness(&format!("theory {theory} check equiv({p},\n{q})")) else {
                continue;
            };
            let line = if witness.side() == Side::Left { 1 } else { 2 };
            assert_eq!(
                Vec::from_iter(witness.places().map(|it| it.line())),
                vec![line; witness.trace().actions().len()],
                "{p}\n{q}"
            );
            actions += witness.trace().actions().len();
        }
    }
    assert!(actions >= 30, "{actions}");
}

#[test]
fn the_assignments_of_a_rule_are_one_step() {
    let script = "theory nat
let step = x = 0; x := 1;
    inc(y)
  + x = 1; x := 0; inc(y)
check hoare(x = 0; y = 0, step*, y < 2)";
    let table = "
  step  from             action          state
     0                   (start)         x = 0, y = 0
     1  line 2, in step  x := 1; inc(y)  x = 1, y = 1
     2  line 4, in step  x := 0; inc(y)  x = 0, y = 2
\n";
    let (printed, json) = (check(&[], script).out, check(&["--json"], script).out);
    assert!(printed.contains(table), "{printed}");
    let witness = &serde_json::from_str::<serde_json::Value>(&json).unwrap()["witness"];
    let lines = |key: &str| {
        Vec::from_iter(
            witness[key].as_array().unwrap().iter().map(|it| it["line"].as_u64().unwrap()),
        )
    };
    assert_eq!((lines("places"), lines("branches")), (vec![2, 3, 4, 4], vec![2, 4]));
    assert_eq!([&witness["places"][0]["file"], &witness["branches"][0]["side"]], ["-", "left"]);
}

#[test]
fn a_side_with_several_runs_names_no_branch() {
    let sides = |right| {
        Vec::from_iter(
            witness(&format!("check refines(y := 9, {right})")).unwrap().branches().map(|it| it.0),
        )
    };
    assert_eq!(sides("y := 1 + y := 2"), []);
    assert_eq!(sides("y := 1 + y := 2; y = 3"), [Side::Right]);
}

#[test]
fn whatever_a_wide_witness_leaves_out_can_have_any_value() {
    let (mut random, mut left_out) = (Rng::with_seed(22), 0);
    let rule = |random: &mut Rng| {
        let [f, g, h] = [(); 3].map(|()| {
            format!("f{} {} {}", random.u8(..8), ["=", "!="][random.usize(..4) / 3], random.u8(..2))
        });
        format!("if {f}; ({g} + {h}) {{ out <- {} }} else ", random.u8(..2))
    };
    for round in 0..100 {
        let [p, q] = [(); 2].map(|()| {
            term::<NetKat>(&(String::from_iter((0..3).map(|_| rule(&mut random))) + "{ 0 }"))
        });
        let verdict = [kmt::same, kmt::equiv][round % 2](&p, &q).unwrap();
        let Some(witness) = verdict.witness() else { continue };
        let printed = witness.to_string();
        let Some((_, note)) = printed.split_once("make no difference: ") else { continue };
        let idle = Vec::from_iter(note.lines().next().unwrap().split(", "));
        assert!(idle.iter().all(|name| !printed.contains(&format!("{name} ="))), "{printed}");
        for _ in 0..8 {
            let mut value =
                |(var, own): (&kmt::Var, &kmt::Value)| match idle.contains(&var.as_str()) {
                    true => format!("{var} = {}", random.u8(..3)),
                    false => format!("{var} = {own}"),
                };
            let start: State = Vec::from_iter(witness.trace().first().iter().map(&mut value))
                .join(", ")
                .parse()
                .unwrap();
            let end = |own: &kmt::Term<NetKat>| {
                let whole = own + &(kmt::Term::zero() * &p * &q);
                let run =
                    Solver::new().traces(&whole, &Trace::new(start.clone()), 1).unwrap().next();
                run.map(|run| run.unwrap().actions().next().unwrap().clone())
            };
            assert_ne!(end(&p), end(&q), "{p}\n{q}\n{printed}\n{start}");
        }
        left_out += idle.len();
    }
    assert!(left_out >= 50, "{left_out}");
}

#[test]
fn a_negated_check_that_fails_says_what_is_true() {
    for (claim, words) in [
        (
            "same(inc(x); y := 1, x += 1) only x",
            "the same results from every start, looking only at x",
        ),
        ("empty(x > 1; x < 1)", "the term has no trace"),
        ("hoare(x > 1, inc(x), x > 2)", "starts in the precondition ends in the postcondition"),
    ] {
        let printed = check(&[], format!("check not {claim}")).out;
        assert!(printed.contains(words), "{printed}");
    }
}
