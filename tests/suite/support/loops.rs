//! Loops of guarded branches, over so few values that every start can be tried. The fuzzer uses
//! this file too.

use super::generate::Generator;
use kmt::{Error, ErrorKind, Solver, State, Term, Theory, Trace};

/// What a theory's loops are made of. In each template, `` `a|b` `` stands for `a` and for `b`.
struct Vocabulary {
    tests: &'static [&'static str],
    actions: &'static [&'static str],
    /// A state for each way that the tests can turn out, now or after some actions.
    states: &'static str,
    /// The one test that is asked of the past. It is true in the last of the states.
    remembered: &'static str,
}

fn vocabulary(theory: &str) -> Vocabulary {
    match theory {
        "bool" => Vocabulary {
            tests: &["`a|b|c` = `T|F`"],
            actions: &["`a|b|c` := `T|F`"],
            states: "a = `F|T`, b = `F|T`, c = `F|T`",
            remembered: "a = T",
        },
        "nat" => Vocabulary {
            tests: &["`x|y` `=|!=|<|>` `1|2`"],
            actions: &["inc(`x|y`)", "`x|y` := `0|2`"],
            states: "x = `0|1|2|3`, y = `0|1|2|3`",
            remembered: "x > 1",
        },
        "product" => Vocabulary {
            tests: &["`a|b` = `T|F`", "x `=|!=|<|>` `1|2`"],
            actions: &["`a|b` := `T|F`", "inc(x)", "x := `0|2`"],
            states: "a = `F|T`, b = `F|T`, x = `0|1|2|3`",
            remembered: "a = T",
        },
        "netkat" => Vocabulary {
            tests: &["`f|g` `=|!=|!=` `1|2|3`"],
            actions: &["`f|g` <- `1|2|3`"],
            states: "f = `0|1|2|3`, g = `0|1|2|3`",
            remembered: "f = 3",
        },
        "set" => Vocabulary {
            tests: &["`|not `in(S, `1|2`)", "x `=|!=` `1|2`"],
            actions: &["`insert|remove`(S, `x|1`)", "`inc(x)|x := 1`"],
            states: "x = `0|1|2|3`, S = {`|1|2|1, 2`}",
            remembered: "in(S, 1)",
        },
        "map" => Vocabulary {
            tests: &["m[`0|1`] = `T|F`", "x `=|!=` `0|1`"],
            actions: &["m[`x|1`] := `T|F`", "`inc(x)|x := 0`"],
            states: "x = `0|1|2`, m = {0: `F|T`, 1: `F|T`}",
            remembered: "m[1] = T",
        },
        // Equalities on a counter, where pushback names values that the loop does not.
        "exact" => Vocabulary {
            tests: &["`x|y` `=|!=|!=` `1|2|3`"],
            actions: &["inc(`x|y`)", "`x|y` := `1|2|3`"],
            states: "x = `0|1|2|3|4`, y = `0|1|2|3|4`",
            remembered: "x = 4",
        },
        _ if theory.ends_with(char::is_numeric) => Vocabulary {
            tests: &["x `=|!=|<|>` `1|2|y`"],
            actions: &["x := `0|2|y`", "y := `1|x`", "x ^= `1|y`"],
            states: "x = `0|1|2|3`, y = `0|1|2|3`",
            remembered: "x > 1",
        },
        "free" => Vocabulary {
            tests: &["`|not ``a|b`?"],
            actions: &["`p|q|r`"],
            states: "a = `F|T`, b = `F|T`",
            remembered: "a?",
        },
        _ => panic!("`{theory}` has no vocabulary for loops"),
    }
}

fn expand(template: &str) -> Vec<String> {
    template.split('`').fold(vec![String::new()], |texts, piece| {
        let extend = |text| piece.split('|').map(move |option| format!("{text}{option}"));
        texts.iter().flat_map(extend).collect()
    })
}

impl Generator<'_> {
    fn one_of(&mut self, templates: &[&str]) -> String {
        let mut texts = expand(templates[(self.choose)(templates.len())]);
        texts.swap_remove((self.choose)(texts.len()))
    }

    /// A loop of three or four branches, each an action after one or two tests.
    pub(crate) fn guarded_loop(&mut self) -> String {
        let words = vocabulary(self.base);
        let mut branches = Vec::new();
        for _ in 0..3 + (self.choose)(2) {
            let mut parts = vec![self.one_of(words.tests)];
            match (self.choose)(4) {
                1 => parts.push(self.one_of(words.tests)),
                2 if self.is_temporal => {
                    parts.push(self.one_of(&[&format!("`|not `last({})", words.remembered)]));
                }
                _ => {}
            }
            parts.push(self.one_of(words.actions));
            branches.push(parts.join("; "));
        }
        format!("({})*", branches.join(" + "))
    }

    /// Every start that a guarded loop can tell from another.
    pub(crate) fn loop_starts<T: Theory>(&self) -> Vec<Trace<T>> {
        let texts = expand(vocabulary(self.base).states);
        let states: Vec<State> = texts.iter().map(|text| text.parse().unwrap()).collect();
        let mut histories = vec![Vec::new()];
        if self.is_temporal {
            histories.push(states[states.len() - 1..].to_vec());
        }
        let after = |history: &Vec<State>| {
            let start = |state: &State| Trace::new(state.clone()).after(history.clone());
            states.iter().map(start).collect::<Vec<_>>()
        };
        histories.iter().flat_map(after).collect()
    }
}

/// Asserts that the normal form of `term` has the same short traces from each start, and that no
/// summand has an unsatisfiable test. Gives the error if there is no form within a small limit.
pub(crate) fn assert_normal_form<T: Theory>(
    term: &Term<T>,
    starts: &[Trace<T>],
) -> Result<(), Error> {
    let form = Solver::new().memory_limit(2 << 20).normalize(term).inspect_err(|error| {
        assert!(
            matches!(error.kind(), ErrorKind::Stopped(_) | ErrorKind::NoNormalForm),
            "{term}: {error}"
        );
    })?;
    for (guard, _) in form.summands() {
        assert!(!kmt::empty(guard).unwrap().holds(), "{term} has a summand under `{guard}`");
    }
    let normalized = form.to_term();
    for start in starts {
        let difference = super::oracle::shortest_difference([term, &normalized], false, start, 3);
        assert_eq!(difference, None, "{term} differs from its normal form from {start:?}");
    }
    Ok(())
}
