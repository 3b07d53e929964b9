//! Actions that choose a value.

use super::{equiv, hoare, solvers};
use crate::support::oracle::assert_agrees;
use crate::support::term;
use fastrand::Rng;
use kmt::{Domain, Solver, State, Term, Theory, Trace, Var, check_laws};
use kmt_theories::{BitVec, Ltlf, Product};
use std::collections::BTreeSet;

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Sensor {
    #[theory(test = "{x} > {n}", not = "{x} <= {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "read({x})", havoc(x))]
    Read { x: Var },
    #[theory(action = "{x} := {limit}", affine(x, 0, limit))]
    Set { x: Var, limit: u64 },
}

#[test]
fn a_sensor_reads_any_value() {
    check_laws::<Sensor>().unwrap();
    hoare::<Sensor>(true, "t <= 90", "(read(t); if t > 90 { t := 90 })*", "t <= 90");
    hoare::<Sensor>(false, "t <= 90", "read(t)", "t <= 90");
    equiv::<Sensor>("u > 3; read(t)", "read(t); u > 3");
    equiv::<Sensor>("read(t); t > 3 + read(t); t <= 5", "read(t)");
    hoare::<Ltlf<Product<BitVec, Sensor>>>(true, "t > 3", "read(t); t <= 1", "last(t > 3)");
}

#[test]
fn a_witness_shows_each_value_chosen() {
    let twice = term::<Sensor>("t <= 0; read(t); t > 41; t <= 42; read(t); t > 6; t <= 7");
    for solver in solvers() {
        let verdict = solver.empty(&twice).unwrap();
        let states = verdict.witness().unwrap().trace().states().map(|state| state.to_string());
        assert_eq!(states.collect::<Vec<_>>(), ["t = 0", "t = 42", "t = 7"]);
        assert!(verdict.to_string().contains("read(t)  t = 42"), "{verdict}");
    }
}

#[test]
fn the_interpreter_lists_the_choices() {
    let traces =
        Solver::new().traces(&term::<Sensor>("read(t); t > 1"), &Trace::new(State::new()), 1);
    let ends = traces.unwrap().take(3).map(|trace| trace.unwrap().last().to_string());
    assert_eq!(ends.collect::<Vec<_>>(), ["t = 2", "t = 3", "t = 4"]);
}

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Face {
    A,
    B,
    C,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Dice {
    #[theory(test = "{d} = {face}", equals(d, face))]
    Is { d: Var, face: Face },
    #[theory(action = "roll({d})", havoc(d))]
    Roll { d: Var },
    #[theory(action = "copy({d}, {from})", copies(d, from))]
    Copy { d: Var, from: Var },
    #[theory(action = "turn({d})", writes = d, run = |old| if old == Face::A { Face::B } else { Face::C })]
    Turn { d: Var },
}

struct Writer {
    random: Rng,
    is_temporal: bool,
}

impl Writer {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        self.random.choice(options).unwrap()
    }

    fn test(&mut self, depth: u8) -> String {
        match self.random.u8(..if depth == 0 { 1 } else { 4 + 2 * u8::from(self.is_temporal) }) {
            0 | 1 => format!("{} = {}", self.pick(&["x", "y"]), self.pick(&["A", "B", "C"])),
            2 => format!("not {}", self.test(depth - 1)),
            3 => format!("({} + {})", self.test(depth - 1), self.test(depth - 1)),
            4 => format!("last({})", self.test(depth - 1)),
            _ => format!("ever({})", self.test(depth - 1)),
        }
    }

    /// Two terms with the same actions, whose tests sometimes differ.
    fn pair(&mut self, depth: u8) -> [String; 2] {
        let kind = self.random.u8(..if depth == 0 { 1 } else { 6 });
        if kind == 0 {
            let action = self.pick(&["roll(x)", "roll(x)", "roll(y)", "copy(y, x)", "turn(x)"]);
            let (a, b) = (self.test(2), self.test(1));
            return match self.random.u8(..6) {
                0 => [format!("{action}; {a}"), format!("{a}; {action}")],
                1 => [format!("{action}; {a}"), format!("{action}; {a}; {b}")],
                2 => [action.into(), format!("({action}; {a} + {action}; not {a})")],
                _ => [
                    format!("{action}; {a}"),
                    format!("({action}; {a}; {b} + {action}; not {b}; {a})"),
                ],
            };
        }
        let ([p, q], [r, s]) = (self.pair(depth - 1), self.pair(depth - 1));
        match kind {
            1 => [format!("({p})*"), format!("(1 + {q}; ({q})*)")],
            2 => [format!("({p} + {r})"), format!("({s} + {q})")],
            _ => [format!("{p}; {r}"), format!("{q}; {s}")],
        }
    }

    fn start<T: Theory>(&mut self) -> Trace<T> {
        let length = if self.is_temporal { self.random.usize(..3) } else { 0 };
        let mut state = || -> State {
            let [x, y] = [(); 2].map(|()| self.pick(&["A", "B", "C"]));
            format!("x = {x}, y = {y}").parse().unwrap()
        };
        Trace::new(state()).after((0..length).map(|_| state()))
    }
}

fn agrees_with_the_interpreter<T: Theory>(is_temporal: bool) {
    let mut writer = Writer { random: Rng::with_seed(3), is_temporal };
    let mut verdicts = BTreeSet::new();
    for _ in 0..80 {
        let [p, q]: [Term<T>; 2] = writer.pair(2).map(|text| term(&text));
        let starts: Vec<_> = (0..6).map(|_| writer.start()).collect();
        let both = solvers()
            .map(|solver| [solver.equiv(&p, &q).unwrap(), solver.included(&p, &q).unwrap()]);
        for (is_inclusion, (automata, normalized)) in
            [false, true].into_iter().zip(both[0].iter().zip(&both[1]))
        {
            assert_eq!(automata.holds(), normalized.holds(), "{p}\n{q}");
            assert_agrees([&p, &q], is_inclusion, automata, &starts);
            assert_agrees([&p, &q], is_inclusion, normalized, &[]);
            verdicts.insert((is_inclusion, automata.holds()));
        }
    }
    assert_eq!(verdicts.len(), 4);
}

#[test]
fn both_engines_agree_with_the_interpreter() {
    check_laws::<Dice>().unwrap();
    agrees_with_the_interpreter::<Dice>(false);
}

#[test]
fn also_about_the_past() {
    agrees_with_the_interpreter::<Ltlf<Dice>>(true);
}
