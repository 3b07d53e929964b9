//! Loops over four-bit words, beside their rewrites and their closed forms, some of which are wrong.
//! The fuzzer uses this file too.

use super::results::Runner;
use kmt::{Catalog, Solver, Term, Theory, Trace};

/// The strategies that compute with words, and some over diagrams to judge them.
pub(crate) const ON_WORDS: [&str; 5] =
    ["concrete runs", "every start", "invariants", "unrolling on words", "concrete states"];
const ON_BITS: [&str; 3] = ["chaining forwards", "chaining whole parts", "doubling forwards"];

pub(crate) struct Programs<'a>(pub(crate) &'a mut dyn FnMut(usize) -> usize);

impl Programs<'_> {
    fn one_of<const N: usize>(&mut self, options: [&str; N]) -> String {
        options[self.0(N)].into()
    }

    fn variable(&mut self) -> String {
        self.one_of(["i", "n", "s", "t"])
    }

    fn operand(&mut self, depth: usize) -> String {
        match self.0(if depth == 0 { 2 } else { 4 }) {
            0 => self.variable(),
            1 => self.0(8).to_string(),
            _ => {
                let operator =
                    self.one_of(["+", "+", "-", "*", "/", "%", "&", "^", "|", ">>", "<<"]);
                format!("({} {operator} {})", self.variable(), self.operand(depth - 1))
            }
        }
    }

    fn test(&mut self) -> String {
        let left =
            if self.0(4) == 0 { format!("({} % 2)", self.variable()) } else { self.variable() };
        format!("{left} {} {}", self.one_of(["<", "<=", "=", "!=", ">"]), self.operand(1))
    }

    fn statement(&mut self, depth: usize) -> String {
        let target = self.one_of(["s", "s", "t"]);
        match self.0(if depth == 0 { 3 } else { 12 }) {
            0 | 3 | 4 => format!("{target} += {}", self.operand(1)),
            1 | 5 => format!("{target} := {}", self.operand(2)),
            2 => format!("inc({target})"),
            6 | 7 => format!(
                "if {} {{ {} }} else {{ {} }}",
                self.test(),
                self.statement(depth - 1),
                self.statement(0)
            ),
            8 => format!("(({}) + ({}))", self.statement(0), self.statement(0)),
            9 => format!("havoc({target}); {}", self.test()),
            10 => format!("while t < {} {{ inc(t); s += {} }}", self.operand(0), self.operand(0)),
            _ => self.test(),
        }
    }

    /// Mostly the text itself.
    fn slip(&mut self, text: String) -> String {
        let (right, wrong) = [
            (" < ", " <= "),
            ("inc(i)", "i += 2"),
            ("s += ", "s -= "),
            ("i := 0", "i := 1"),
            ("inc(i)", "1"),
        ][self.0(5)];
        if self.0(3) == 0 { text.replacen(right, wrong, 1) } else { text }
    }

    /// Two programs that often have the same results.
    pub(crate) fn pair(&mut self) -> [String; 2] {
        let start = self.one_of(["1", "i := 0", "i := 0; s := 0", "n < 6; i := 0"]);
        let (guard, [a, b]) = (
            self.one_of(["i < n", "i < n", "i != n", "i <= n", "i < 5"]),
            [1, 0].map(|depth| self.statement(depth)),
        );
        let (body, test) = (format!("{a}; {b}; inc(i)"), self.test());
        let repeated = |body: &str| format!("while {guard} {{ {body} }}");
        let [left, right] = match self.0(9) {
            0 => [repeated(&body), repeated(&format!("{b}; {a}; inc(i)"))],
            1 => [repeated(&body), repeated(&format!("{a}; inc(i); {b}"))],
            2 => [repeated(&body), format!("if {guard} {{ {body}; {} }}", repeated(&body))],
            3 => [repeated(&body), repeated(&format!("{body}; if {guard} {{ {body} }}"))],
            4 => [
                repeated(&format!("if {test} {{ {a} }} else {{ {b} }}; inc(i)")),
                format!(
                    "if {test} {{ {} }} else {{ {} }}",
                    repeated(&format!("{a}; inc(i)")),
                    repeated(&format!("{b}; inc(i)"))
                ),
            ],
            // The one may not end where the other does.
            5 => [
                repeated("inc(i)") + "; i := 0",
                self.one_of(["i := 0", "i < n; i := 0", "n < 7; i := 0"]),
            ],
            6 => [
                repeated(&body),
                format!("{}; while {test} {{ {} }}", repeated(&body), self.one_of(["1", "dec(t)"])),
            ],
            7 => [format!("({body})*"), format!("({a}; inc(i); {b})*")],
            _ => [format!("{body}; {test}"), format!("{b}; {test}; {a}; inc(i)")],
        };
        let mut pair = [format!("{start}; {left}"), self.slip(format!("{start}; {right}"))];
        pair.rotate_left(self.0(2));
        pair
    }

    /// A program that often has no trace.
    pub(crate) fn error(&mut self) -> String {
        let (step, other, bound) =
            (self.one_of(["1", "2", "3", "t"]), self.statement(1), self.0(8));
        let text = match self.0(6) {
            0 => format!(
                "n >= 0; i := 0; s := 0; while i < n {{ s += {step}; inc(i) }}; s != (n * {step})"
            ),
            1 => format!(
                "i := 0; s := 0; while i < {bound} {{ inc(i); s += i }}; (2 * s) != (i * (i + 1))"
            ),
            2 => format!(
                "i := 0; s := 0; while i < n {{ if i < {bound} {{ inc(s) }}; inc(i) }}; s > {bound}"
            ),
            3 => format!(
                "i := 0; {}; while i < n {{ {other}; inc(i) }}; {}",
                self.test(),
                self.test()
            ),
            4 => format!(
                "i := 0; s := {bound}; t := 0; (i < 6; {other}; inc(i))*; {}; {}",
                self.test(),
                self.test()
            ),
            _ => format!("{}; {other}; {}; {}", self.test(), self.test(), self.test()),
        };
        self.slip(text)
    }

    /// Has each strategy decide a pair and an error alone, and says what each of [`ON_WORDS`] answered.
    pub(crate) fn assert_strategies_agree<T: Theory>(
        &mut self,
        theory: &str,
    ) -> Vec<(usize, bool)> {
        let ([p, q], error) = (self.pair(), self.error());
        let mut start = || {
            let text =
                ["i", "n", "s", "t"].map(|name| format!("{name} = {}", self.0(8))).join(", ");
            Trace::new(Catalog::new::<T>().parse_state::<T>(&text).unwrap())
        };
        let (starts, solvers, mut answers) =
            ([start(), start()], Solver::new().__each_decider(), Vec::new());
        let parsed =
            |text: &str| format!("({text}) + (0; i = n; s = t)").parse::<Term<T>>().unwrap();
        for (terms, is_inclusion) in
            [([&p, &q], false), ([&p, &q], true), ([&error, &"0".into()], true)]
        {
            let ([p, q], mut first) = (terms.map(|text| parsed(text)), None);
            for (name, solver) in ON_BITS
                .iter()
                .chain(&ON_WORDS)
                .flat_map(|name| solvers.iter().find(|it| it.0 == *name))
            {
                let position = ON_WORDS.iter().position(|it| it == name);
                if position.is_none() && first.is_some() {
                    continue;
                }
                let verdict =
                    if is_inclusion { solver.refines(&p, &q) } else { solver.same(&p, &q) }
                        .unwrap();
                let Some(holds) = verdict.to_bool() else { continue };
                if first.is_none() && verdict.witness().is_none_or(|it| !it.trace().is_abridged()) {
                    Runner::new(theory, &[&p, &q]).assert_agrees(
                        [&p, &q],
                        is_inclusion,
                        &verdict,
                        &starts,
                    );
                }
                assert_eq!(
                    *first.get_or_insert(holds),
                    holds,
                    "{name} in {theory}:\n{}\n{}",
                    terms[0],
                    terms[1]
                );
                answers.extend(position.map(|position| (position, holds)));
            }
        }
        answers
    }
}
