//! Small primitives and states of any theory, smallest first.

use crate::base::{HashSet, Random};
use crate::language::notation::{Argument, Arguments, Hole};
use crate::language::{Footprint, Literal, ShapeKind, Term, Test, Theory, Variables};
use crate::state::{Name, Sort, SortKind, State, Value};

/// Enough that a primitive with three variables can avoid another's.
const VARIABLES: [&str; 4] = ["x", "y", "z", "w"];
const CONSTANTS: [u64; 5] = [0, 1, 2, 3, 7];
/// Variables range further than constants, so that every threshold is crossed.
const NUMBERS: [u64; 12] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 100];

const MAX_PER_FORM: usize = 160;
const MAX_PAIRS: usize = 6000;
const MAX_STATES: usize = 160;
const MAX_CONJUNCTIONS: usize = 150;

pub(super) struct Samples<T> {
    /// Each spelling with sample arguments.
    pub(super) terms: Vec<Term<T>>,
    pub(super) actions: Vec<T>,
    /// The tests whose pushback is the theory's to give.
    pub(super) tests: Vec<T>,
    all_tests: Vec<T>,
}

impl<T: Theory> Samples<T> {
    pub(super) fn new() -> Self {
        // Twice, so that the second round has tests to give as arguments.
        let simple = spellings::<T>(&[]);
        let tests: Vec<_> = simple.iter().filter_map(Term::to_test).collect();
        let stride = tests.len().div_ceil(8).max(1);
        let terms = spellings(&tests.into_iter().step_by(stride).collect::<Vec<_>>());
        let mut seen = HashSet::default();
        let primitives = terms
            .iter()
            .flat_map(Term::primitives)
            .filter(|p| seen.insert(*p) && is_well_sorted([*p]));
        let (all_tests, actions): (Vec<T>, Vec<T>) = primitives.cloned().partition(T::is_test);
        let is_own =
            |test: &&T| !matches!(test.shape().0, ShapeKind::Previous(_) | ShapeKind::Means(_));
        let tests = all_tests.iter().filter(is_own).cloned().collect();
        Self { terms, actions, tests, all_tests }
    }

    pub(super) fn action_test_pairs(&self) -> Vec<(&T, T)> {
        let positions = combinations(&[self.actions.len(), self.tests.len()], 8 * MAX_PAIRS);
        let pairs = positions.iter().map(|at| (&self.actions[at[0]], self.tests[at[1]].clone()));
        // Most pairs have no variable in common, and a few of those are enough.
        let mut unrelated = 0;
        let is_wanted = |(action, test): &(&T, T)| {
            let related = Footprint::of(*action).affects(&Footprint::of(test));
            unrelated += usize::from(!related);
            is_well_sorted([*action, test])
                && (related || unrelated <= MAX_PAIRS / 8 || unrelated % 32 == 0)
        };
        pairs.filter(is_wanted).take(MAX_PAIRS).collect()
    }

    /// Lists of one, two and three literals.
    pub(super) fn conjunctions(&self) -> Vec<Vec<Literal<T>>> {
        let literal =
            |at: &usize| Literal::new(self.all_tests[at / 2].clone(), at.is_multiple_of(2));
        let lists = (1..=3).flat_map(|length| {
            combinations(&vec![2 * self.all_tests.len(); length], MAX_CONJUNCTIONS)
        });
        let lists = lists.map(|positions| positions.iter().map(literal).collect::<Vec<_>>());
        lists.filter(|literals| is_well_sorted(literals.iter().map(Literal::test))).collect()
    }
}

fn spellings<T: Theory>(tests: &[Test<T>]) -> Vec<Term<T>> {
    let mut terms = Vec::new();
    for (id, form) in T::TABLE.all_forms() {
        let sizes: Vec<_> = form.holes.iter().map(|&hole| arguments(hole, tests).len()).collect();
        for positions in combinations(&sizes, MAX_PER_FORM) {
            let chosen = form
                .holes
                .iter()
                .zip(&positions)
                .map(|(&hole, &at)| arguments(hole, tests).swap_remove(at));
            terms.extend(
                T::build(id, Arguments::new(chosen.collect()))
                    .map(|term| (positions.iter().sum::<usize>(), term)),
            );
        }
    }
    terms.sort_by_key(|(size, _)| *size);
    terms.into_iter().map(|(_, term)| term).collect()
}

fn arguments<T: Theory>(hole: Hole, tests: &[Test<T>]) -> Vec<Argument<T>> {
    let variables = VARIABLES.iter().map(|name| Argument::Name(Name::new(name)));
    let constants = |sort: Sort| {
        values(sort, &CONSTANTS)
            .into_iter()
            .map(move |value| Argument::of_value(value, sort.kind()))
    };
    match hole {
        Hole::Word(word) => vec![Argument::word(word)],
        Hole::Var => variables.collect(),
        Hole::Const(sort) => constants(sort).collect(),
        Hole::Expr(sort) => variables.chain(constants(sort)).collect(),
        Hole::Test => tests.iter().cloned().map(Argument::Test).collect(),
    }
}

fn values(sort: Sort, numbers: &[u64]) -> Vec<Value> {
    let first = |count: u64| (0..count).map(|index| sort.nth(index));
    match sort.kind() {
        SortKind::Bool | SortKind::Opaque | SortKind::Enum(..) => {
            first(sort.size().unwrap_or(0)).collect()
        }
        SortKind::Naturals | SortKind::UpTo(_) => {
            numbers.iter().map(|&number| sort.nth(number)).collect()
        }
        SortKind::Names => first(numbers.len() as u64 / 2).collect(),
        SortKind::Constants => first(numbers.len() as u64 / 2)
            .chain([Value::Name(Name::new("a")), Value::Address([10, 0, 0, 1].into())])
            .collect(),
        SortKind::Set(members) => {
            let members = values(*members, &CONSTANTS);
            let singletons = members.iter().map(|member| Value::Set([member.clone()].into()));
            first(1)
                .chain([Value::Set(members.iter().cloned().collect())])
                .chain(singletons)
                .collect()
        }
        SortKind::Map(keys, stored) => {
            let keys = values(*keys, &CONSTANTS);
            let everywhere = |value: Value| {
                Value::Map(keys.iter().map(|key| (key.clone(), value.clone())).collect())
            };
            let stored = values(*stored, &CONSTANTS).into_iter().skip(1);
            let singletons = keys
                .iter()
                .zip(stored.clone().cycle())
                .map(|(key, value)| Value::Map([(key.clone(), value)].into()));
            first(1).chain(stored.map(everywhere)).chain(singletons).collect()
        }
    }
}

fn variables_of<'a, T: Theory>(primitives: impl IntoIterator<Item = &'a T>) -> (Variables, bool) {
    let mut variables = Variables::default();
    let mentions = primitives.into_iter().flat_map(|primitive| Footprint::of(primitive).mentions);
    let clashes = mentions.filter(|mention| variables.declare(mention).is_err()).count();
    (variables, clashes == 0)
}

/// Whether the primitives use no name at two sorts, also inside the tests that they hold.
fn is_well_sorted<'a, T: Theory>(primitives: impl IntoIterator<Item = &'a T>) -> bool {
    let mut all: Vec<T> = primitives.into_iter().cloned().collect();
    let mut next = 0;
    while let Some(primitive) = all.get(next) {
        for argument in primitive.spell(false).into_iter().flat_map(|spelling| spelling.arguments) {
            if let Argument::Test(test) = argument {
                all.extend(test.primitives().cloned());
            }
        }
        next += 1;
    }
    variables_of(&all).1
}

/// States over the variables of the primitives.
pub(super) fn states_for<'a, T: Theory>(primitives: impl IntoIterator<Item = &'a T>) -> Vec<State> {
    let variables = variables_of(primitives).0;
    let choices: Vec<_> = variables
        .iter()
        .map(|variable| (&variable.name, values(variable.sort, &NUMBERS)))
        .collect();
    let sizes: Vec<_> = choices.iter().map(|(_, values)| values.len()).collect();
    let state = |positions: Vec<usize>| {
        choices
            .iter()
            .zip(positions)
            .map(|((var, values), at)| ((*var).clone(), values[at].clone()))
            .collect()
    };
    combinations(&sizes, MAX_STATES).into_iter().map(state).collect()
}

/// A position below each size, smallest sum first: all such lists, or a seeded sample of about
/// `most` that has the very smallest.
fn combinations(sizes: &[usize], most: usize) -> Vec<Vec<usize>> {
    let count = |cap: usize| {
        sizes.iter().fold(1, |count: usize, &size| count.saturating_mul(size.min(cap)))
    };
    let complete = count(usize::MAX) <= most;
    let cap = if complete {
        usize::MAX
    } else {
        (1..).take_while(|&cap| count(cap) <= most / 2).last().unwrap_or(1)
    };
    let mut lists = vec![Vec::new()];
    for &size in sizes {
        lists = lists
            .iter()
            .flat_map(|list| (0..size.min(cap)).map(|at| [&list[..], &[at]].concat()))
            .collect();
    }
    let mut random = Random::new(0);
    while !complete && lists.len() < most {
        lists.push(sizes.iter().map(|&size| random.below(size)).collect());
    }
    lists.sort_by_cached_key(|list| (list.iter().sum::<usize>(), list.clone()));
    lists.dedup();
    lists
}
