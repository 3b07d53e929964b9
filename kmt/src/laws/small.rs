//! Every law, on small constants and every way of sharing variables.

use super::checks::{self, Conjunction};
use super::combine::{Spread, combinations};
use super::inferred;
use super::pattern::{self, Pattern};
use super::subject::{Phrase, Primitive, is_basic};
use super::values::{Marks, is_well_sorted};
use super::violation::{Checked, Law, broken};
use crate::base::{Arrange, ErrorKind, HashSet};
use crate::language::Literal;
use std::slice;

/// Variables range further than constants, so that every threshold is crossed.
const NUMBERS: [u64; 12] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 100];

const MAX_PER_FORM: usize = 160;
const MAX_PAIRS: usize = 6000;
const MAX_UNRELATED_PAIRS: usize = 750;
const STATES: Spread = Spread::Sample(160);
const MAX_CONJUNCTIONS: usize = 150;

pub(super) fn check(patterns: &[Pattern]) -> Checked {
    let marks = Marks::of(&NUMBERS, &["a", "b"]);
    let states_for = |primitives: &[Primitive]| marks.states(primitives, STATES);
    let terms = terms(patterns);
    terms.iter().try_for_each(checks::round_trip)?;

    let mut seen = HashSet::default();
    let (all_tests, actions): (Vec<_>, Vec<_>) = (terms.iter().flat_map(|term| term.primitives()))
        .filter(|it| seen.insert(it.clone()) && is_well_sorted(slice::from_ref(it)))
        .partition(|primitive| primitive.is_a_test());
    for action in &actions {
        for before in states_for(slice::from_ref(action)) {
            checks::run(action, &before)?;
        }
    }
    let tests: Vec<_> = all_tests.iter().filter(|test| is_basic(&***test)).cloned().collect();
    tests.iter().try_for_each(|test| checks::shape(test, &states_for(slice::from_ref(test))))?;

    let pairs = pairs(&actions, &tests);
    for pair @ [action, test] in &pairs {
        let Some(pushed) = checks::pushed_back(action, test) else {
            inferred::if_quick(pair, &marks)?;
            continue;
        };
        let states = states_for(&[&pair[..], &pushed.primitives()].concat());
        checks::pushback(pair, &pushed, &states)?;
    }
    pairs.iter().try_for_each(checks::subterms)?;

    let conjunctions: Vec<_> =
        (1..=3).flat_map(|length| conjunctions(&all_tests, length, MAX_CONJUNCTIONS)).collect();
    for conjunction in &conjunctions {
        match conjunction.is_called_unsatisfiable() {
            Ok(true) => conjunction.holds_in_none(&states_for(&conjunction.tests()))?,
            Ok(false) => {}
            Err(error) => {
                let lead =
                    if matches!(error.kind(), ErrorKind::Stopped(_)) { "it was " } else { "" };
                let case = format!("on `{}`, {lead}{error}", conjunction.phrase());
                return broken(Law::Satisfiability, case);
            }
        }
    }
    conjunctions.iter().try_for_each(|conjunction| conjunction.simplification(&states_for))
}

/// Each spelling with sample arguments, smallest first.
fn terms(patterns: &[Pattern]) -> Vec<Phrase> {
    let mut terms = Vec::new();
    for of_form in patterns.chunk_by(Pattern::has_form_of) {
        let spread = Spread::Sample(MAX_PER_FORM.div_ceil(of_form.len()));
        for pattern in of_form {
            let arguments = pattern.arguments(&pattern::small(), spread);
            terms.extend(arguments.filter_map(|(size, list)| Some((size, pattern.build(list)?))));
        }
    }
    terms.arrange_by(|(size, _)| *size);
    terms.into_iter().map(|(_, term)| term).collect()
}

fn pairs(actions: &[Primitive], tests: &[Primitive]) -> Vec<[Primitive; 2]> {
    let positions = combinations(&[actions.len(), tests.len()], 8 * MAX_PAIRS);
    let pairs = positions.iter().map(|at| [actions[at[0]].clone(), tests[at[1]].clone()]);
    // Most pairs have no variable in common, and a few of those are enough.
    let mut unrelated = 0;
    let is_wanted = |pair: &[Primitive; 2]| {
        let related = pair[0].affects(&pair[1]);
        unrelated += usize::from(!related);
        (related || unrelated <= MAX_UNRELATED_PAIRS || unrelated % 32 == 0) && is_well_sorted(pair)
    };
    pairs.filter(is_wanted).take(MAX_PAIRS).collect()
}

/// About `most` lists of `length` literals.
pub(super) fn conjunctions(tests: &[Primitive], length: usize, most: usize) -> Vec<Conjunction> {
    let literal = |at: &usize| Literal::new(tests[at / 2].clone(), at.is_multiple_of(2));
    let lists = combinations(&vec![2 * tests.len(); length], most);
    let lists = lists.iter().map(|positions| Conjunction(positions.iter().map(literal).collect()));
    lists.filter(|conjunction| is_well_sorted(&conjunction.tests())).collect()
}
