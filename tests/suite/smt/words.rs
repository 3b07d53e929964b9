//! Random claims about wide words, which z3 decides too.

use fastrand::Rng;
use kmt::{Script, Solver};
use std::io::Write;
use std::process::{Command, Stdio};

/// Something in kmt's syntax, and in SMT-LIB's.
type Both = [String; 2];

struct Writer<'a> {
    random: &'a mut Rng,
    width: u32,
    is_signed: bool,
}

impl Writer<'_> {
    fn constant(&mut self) -> Both {
        let number = [1, 2, 3, 7, 10, 255, 1000, 65_536, 1_000_000_007][self.random.usize(..9)];
        [number.to_string(), format!("(_ bv{number} {})", self.width)]
    }

    fn variable(&mut self) -> Both {
        [["a", "b", "c"][self.random.usize(..3)]; 2].map(String::from)
    }

    fn expression(&mut self, depth: usize) -> Both {
        if depth == 0 {
            return self.variable();
        }
        let [a, x] = self.expression(depth - 1);
        let [b, y] = if self.random.bool() { self.constant() } else { self.expression(depth / 2) };
        let (zero, count) =
            (format!("(_ bv0 {})", self.width), format!("(bvurem {y} (_ bv{0} {0}))", self.width));
        let [div, rem, shr] = if self.is_signed {
            ["bvsdiv", "bvsrem", "bvashr"]
        } else {
            ["bvudiv", "bvurem", "bvlshr"]
        };
        let (operator, smt) = match self.random.usize(..12) {
            0 | 1 => ("+", format!("(bvadd {x} {y})")),
            2 => ("-", format!("(bvsub {x} {y})")),
            3 => ("*", format!("(bvmul {x} {y})")),
            4 | 5 => ("/", format!("(ite (= {y} {zero}) {zero} ({div} {x} {y}))")),
            6 | 7 => ("%", format!("({rem} {x} {y})")),
            8 => ("&", format!("(bvand {x} {y})")),
            9 => ("^", format!("(bvxor {x} {y})")),
            10 => (">>", format!("({shr} {x} {count})")),
            _ => ("<<", format!("(bvshl {x} {count})")),
        };
        [format!("({a} {operator} {b})"), smt]
    }

    fn compare(&mut self, [a, x]: Both, [b, y]: Both) -> Both {
        let sign = if self.is_signed { "bvs" } else { "bvu" };
        let (operator, smt) =
            [("<", "lt"), ("<=", "le"), (">=", "ge"), ("!=", "")][self.random.usize(..4)];
        [
            format!("{a} {operator} {b}"),
            if smt.is_empty() {
                format!("(distinct {x} {y})")
            } else {
                format!("({sign}{smt} {x} {y})")
            },
        ]
    }

    /// Some tests, of which the first bound the variables.
    fn conjunction(&mut self) -> Both {
        let mut tests = Vec::new();
        for depth in [0, 0, 0, 1, 2] {
            let (left, right) = (
                self.expression(depth),
                if depth > 0 && self.random.bool() { self.variable() } else { self.constant() },
            );
            tests.push(self.compare(left, right));
        }
        let [own, smt] = [0, 1].map(|at| Vec::from_iter(tests.iter().map(|test| &*test[at])));
        [own.join("; "), format!("(and {})", smt.join(" "))]
    }
}

#[test]
fn loop_free_claims_get_the_verdict_of_z3() {
    let (mut random, mut script, mut questions) =
        (Rng::with_seed(21), String::new(), String::new());
    for round in 0..240 {
        let (width, is_signed) = ([32, 64][round % 2], round % 4 < 2);
        let [own, smt] = Writer { random: &mut random, width, is_signed }.conjunction();
        script +=
            &format!("theory {}{width} check empty({own})\n", if is_signed { 'i' } else { 'u' });
        let declared = ["a", "b", "c"]
            .map(|name| format!("(declare-const {name} (_ BitVec {width}))"))
            .concat();
        questions +=
            &format!("(reset) (set-option :rlimit 300000) {declared} (assert {smt}) (check-sat)\n");
    }
    let mut z3 =
        Command::new("z3").arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    z3.stdin.take().unwrap().write_all(questions.as_bytes()).unwrap();
    let answers = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
    let alone = Solver::new()
        .__each_decider()
        .into_iter()
        .find(|it| it.0 == "unrolling on words")
        .unwrap()
        .1;
    let (parsed, mut agreed) = (Script::parse(&script, &kmt_theories::catalog()).unwrap(), [0; 2]);
    assert_eq!(answers.lines().count(), parsed.checks().len(), "{answers}");
    for (check, answer) in
        parsed.checks().iter().zip(answers.lines()).filter(|it| it.1 != "unknown")
    {
        let Some(holds) = check.decide(&alone).unwrap().to_bool() else { continue };
        assert_eq!(if holds { "unsat" } else { "sat" }, answer, "{}", &script[check.span()]);
        agreed[usize::from(holds)] += 1;
    }
    assert!(agreed.iter().all(|&count| count >= 30), "{agreed:?}");
}
