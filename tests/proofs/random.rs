//! Seeded random programs get the verdict that running them on every input gives.
//!
//! A program is a step on a small state. It is taken twice with any bytes, or any number of times with a
//! few. The claims are that it never reaches the state that is found last, and never one beside that.

use crate::sandbox::Sandbox;
use fastrand::Rng;

const PROGRAMS: u64 = 60;

const STATE: &str = "
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct State { a: u8, b: i8, cells: [u8; 3], held: Option<u8> }
";

/// For each program it prints whether a run panics, and then the two states.
const EXPLORER: &str = r#"
fn explore(step: fn(&mut State, u8), is_loop: bool) -> String {
    let (mut level, mut last) = (vec![State::default()], State::default());
    let mut seen = std::collections::HashSet::from([last]);
    for _ in 0..if is_loop { usize::MAX } else { 2 } {
        if !is_loop { seen.clear(); }
        for (mut state, input) in std::mem::take(&mut level).into_iter().flat_map(|state| (0..=if is_loop { 3 } else { 255 }).map(move |input| (state, input))) {
            if std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| step(&mut state, input))).is_err() {
                return format!("true;{last:?};{last:?}");
            }
            if seen.insert(state) { level.push(state); last = state; }
        }
        if level.is_empty() { break; }
    }
    let mut beside = (1..=255).flat_map(|it| [State { a: last.a ^ it, ..last }, State { held: Some(it), ..last }]);
    format!("false;{last:?};{:?}", beside.find(|state| !seen.contains(state)).unwrap())
}
"#;

struct Author {
    rng: Rng,
    /// The bytes in scope, apart from those of the state.
    locals: Vec<String>,
}

impl Author {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    fn byte(&mut self, depth: u32) -> String {
        if depth == 0 {
            return match self.rng.u8(..7) {
                0 => format!("{}_u8", self.pick(&["0", "1", "2", "3", "7", "100", "128", "255"])),
                1..4 => self.locals[self.rng.usize(..self.locals.len())].clone(),
                _ => self.pick(&["s.a", "(s.b as u8)", "s.cells[1]", "s.held.unwrap_or(9)"]).into(),
            };
        }
        let ((a, b), wide) = (
            (self.byte(depth - 1), self.byte(depth / 2)),
            self.pick(&["i16", "u32", "i64", "u128"]),
        );
        match self.rng.u8(..14) {
            0..3 => format!("({a} {} {b})", self.pick(&["&", "|", "^"])),
            3..7 => {
                let methods = [
                    "wrapping_add",
                    "wrapping_sub",
                    "wrapping_mul",
                    "saturating_add",
                    "saturating_sub",
                    "min",
                    "abs_diff",
                ];
                format!("{a}.{}({b})", self.pick(&methods))
            }
            7 => format!("({a} {} ({b} | 1))", self.pick(&["/", "%"])),
            8 => format!(
                "((({a} as i8 as {wide}).wrapping_mul({b} as {wide}) >> {}) as u8)",
                self.rng.u8(..12)
            ),
            9 => format!("s.cells[usize::from({a}) % 3]"),
            10 => format!("[4_u8, 0, 9, 200, 1][usize::from({a} % 5)]"),
            11 => format!(
                "({a}.{}() as u8)",
                self.pick(&["count_ones", "leading_zeros", "trailing_zeros"])
            ),
            12 => format!("(if {} {{ {a} }} else {{ {b} }})", self.condition()),
            _ => format!("(black_box({a} % {}) + {b} / 2)", self.pick(&["3", "128", "130"])),
        }
    }

    fn condition(&mut self) -> String {
        let (ty, relation) = (self.pick(&["u8", "i8"]), self.pick(&["==", "!=", "<", ">="]));
        format!("({} as {ty}) {relation} ({} as {ty})", self.byte(1), self.byte(0))
    }

    fn block(&mut self, depth: u32) -> String {
        (0..self.rng.u8(1..4)).map(|_| self.statement(depth)).collect()
    }

    /// A block with one more byte in scope.
    fn inner(&mut self, depth: u32) -> (String, String) {
        self.locals.push(format!("v{}", self.locals.len()));
        let block = self.block(depth - 1);
        (self.locals.pop().unwrap(), block)
    }

    fn statement(&mut self, depth: u32) -> String {
        let (value, other) = (self.byte(2), self.byte(1));
        match self.rng.u8(..if depth == 0 { 8 } else { 14 }) {
            0 | 1 => format!("s.a = {value};\n"),
            2 => format!("s.b = {value} as i8 % 5;\n"),
            3 | 4 => format!("s.cells[usize::from({other}) % 3] = {value} % 4;\n"),
            5 => format!("s.held = ({}).then_some({value} % 3 + 50);\n", self.condition()),
            6 => format!(
                "let at = usize::from({other} % 3); s.cells.{};\n",
                self.pick(&["swap(at, 1)", "copy_within(at.., 0)", "rotate_left(at)"])
            ),
            7 => format!(
                "let (new, is_first) = ({value} % 4, {other} < 2); *black_box(if is_first {{ &mut s.a }} else {{ &mut s.cells[2] }}) = new;\n"
            ),
            8..10 => format!(
                "if {} {{ {} }} else {{ {} }}\n",
                self.condition(),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            kind => {
                let (local, block) = self.inner(depth);
                match kind {
                    10 => format!(
                        "for {local} in 0..{other} % 4 {{ {block} if {} {{ break; }} }}\n",
                        self.condition()
                    ),
                    11 => format!(
                        "let mut {local} = {value}; while {local} > 9 {{ {block} {local} /= 5; }}\n"
                    ),
                    12 => format!(
                        "for {local} in 0..{other} {{ s.a = s.a.wrapping_add(black_box({local}) & 3); }}\n"
                    ),
                    _ => format!("if let Some({local}) = s.held.take() {{ {block} }}\n"),
                }
            }
        }
    }
}

#[test]
#[ignore = "slow"]
fn random_programs_get_the_verdict_of_every_input() {
    let first: u64 = std::env::var("KMT_SEED").map_or(0, |seed| seed.parse().unwrap());
    let (seeds, is_loop) = (first..first + PROGRAMS, |seed| seed % 2 == 0);
    let mut shared = format!("#![allow(unused)]\nuse std::hint::black_box;\n{STATE}");
    for seed in seeds.clone() {
        let mut author = Author { rng: Rng::with_seed(seed), locals: vec!["x".into()] };
        shared += &format!(
            "fn step{seed}(s: &mut State, x: u8) {{\n{}{}}}\n",
            author.block(2),
            author.block(1)
        );
    }
    let sandbox = Sandbox::new("random", "");
    let calls: String = seeds
        .clone()
        .map(|seed| format!("println!(\"{{}}\", explore(step{seed}, {}));\n", is_loop(seed)))
        .collect();
    sandbox.write("explorer.rs", &format!("{shared}{EXPLORER}fn main() {{\n{calls}}}"));
    let truths = sandbox.run("rustc --edition 2024 -Copt-level=1 -Coverflow-checks --cap-lints allow explorer.rs && ./explorer");
    assert_eq!(truths.status, Some(0), "{}", truths.err);

    let (mut proofs, mut expected) =
        (shared + "use kmt_proof::{any, proof};\n", std::collections::BTreeMap::new());
    for (seed, line) in seeds.zip(truths.out.lines()) {
        let [panics, last, beside] = line.split(';').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let run = if is_loop(seed) {
            "while any() { STEP(s, any::<u8>() % 4); }"
        } else {
            "STEP(s, any()); STEP(s, any());"
        };
        for (name, state, holds) in [("last", last, false), ("beside", beside, panics == "false")] {
            let run = run.replace("STEP", &format!("step{seed}"));
            let claim =
                if panics == "true" { String::new() } else { format!("assert!(*s != {state});") };
            proofs += &format!(
                "#[proof]\nfn {name}{seed}() {{ let s = &mut State::default(); {run} {claim} }}\n"
            );
            expected.insert(format!("{name}{seed}"), holds);
        }
    }
    sandbox.write("tests/all.rs", &proofs);
    let (outcomes, mut decided) = (sandbox.prove("--timeout 4"), [0; 2]);
    assert_eq!(outcomes.len(), expected.len());
    for outcome in outcomes.iter().filter(|outcome| outcome["limit"] != "time") {
        let holds = expected[outcome["proof"].as_str().unwrap()];
        assert!(outcome["holds"] == holds && outcome.get("warning").is_none(), "{outcome}");
        decided[usize::from(holds)] += 1;
    }
    assert!(decided.iter().all(|&count| count >= PROGRAMS / 2), "{decided:?}");
}
