//! Spellings with their variables chosen and their constants left open.

use super::combine::{Spread, picked};
use super::subject::{Choice, Phrase, Primitive, Subject, is_basic};
use super::typed;
use super::values::Marks;
use crate::language::BinaryOp;
use crate::language::notation::MAX_CONSTANT;
use crate::language::notation::{Form, FormId, Hole};
use crate::state::{Interval, Sort};

/// Enough that a primitive with three variables can avoid another's.
const VARIABLES: [&str; 4] = ["x", "y", "z", "w"];
const MAX_PER_FORM: usize = 64;
const TESTS_AS_ARGUMENTS: usize = 8;

pub(super) struct Pattern {
    subject: &'static Subject,
    id: FormId,
    form: &'static Form,
    slots: Vec<Slot>,
    /// How far down their lists its choices are, in all.
    size: usize,
}

#[derive(Clone)]
enum Slot {
    Fixed(Choice),
    Open(Sort),
}

/// The patterns of each form, in the order of the forms.
pub(super) fn all(subject: &'static Subject) -> Vec<Pattern> {
    // Twice, so that the second round has tests to give as arguments.
    let simple = patterns(subject, &[]);
    let tests = simple.iter().filter(|pattern| pattern.is_test());
    let tests: Vec<_> = tests.flat_map(|test| test.terms(&small(), Spread::Sample(8))).collect();
    let stride = tests.len().div_ceil(TESTS_AS_ARGUMENTS).max(1);
    patterns(subject, &tests.into_iter().step_by(stride).collect::<Vec<_>>())
}

/// The constants of the first samples.
pub(super) fn small() -> Marks {
    Marks::of(&[0, 1, 2, 3, 7], &["a"])
}

fn patterns(subject: &'static Subject, tests: &[Phrase]) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    for (id, form) in subject.theory().table().all_forms() {
        let pools: Vec<_> = form.holes.iter().map(|&hole| slots(hole, form, tests)).collect();
        patterns.extend(Spread::Sample(MAX_PER_FORM).over(&pools).iter().map(|positions| {
            let slots = picked(&pools, positions).cloned().collect();
            Pattern { subject, id, form, slots, size: positions.iter().sum() }
        }));
    }
    patterns
}

fn slots(hole: Hole, form: &Form, tests: &[Phrase]) -> Vec<Slot> {
    let variables = VARIABLES.into_iter().map(|name| Slot::Fixed(Choice::Var(name)));
    match hole {
        Hole::Word(word) => vec![Slot::Fixed(Choice::Word(word))],
        Hole::Var => variables.collect(),
        Hole::Const(sort) => vec![Slot::Open(sort)],
        Hole::Expr(sort) => variables.chain([Slot::Open(sort)]).collect(),
        Hole::Interval => intervals().map(|it| Slot::Fixed(Choice::Interval(it))).collect(),
        Hole::Expression(sort) => {
            let computed = [(BinaryOp::Add, None), (BinaryOp::BitXor, Some("y"))]
                .map(|(operator, other)| Slot::Fixed(Choice::Computed("x", operator, other, sort)));
            variables.take(3).chain([Slot::Open(sort)]).chain(computed).collect()
        }
        Hole::Typed(hole) => typed::samples(hole, form)
            .into_iter()
            .map(|it| Slot::Fixed(Choice::Typed(it)))
            .collect(),
        Hole::Test => tests.iter().map(|test| Slot::Fixed(Choice::Test(test.clone()))).collect(),
    }
}

/// They overlap, nest and lie apart, around the numbers and the address that states have.
fn intervals() -> impl Iterator<Item = Interval> {
    let ranges = [(1, 3), (3, 7), (0, 0), (3, 2), (2, u64::MAX)];
    let prefixes = [([10, 0, 0, 0], 8), ([10, 0, 0, 2], 31), ([0; 4], 0)].into_iter();
    (ranges.into_iter().map(|(low, high)| Interval::numbers(low..=high)))
        .chain(prefixes.filter_map(|(first, length)| Interval::prefix(first.into(), length)))
}

impl Pattern {
    pub(super) fn is_test(&self) -> bool {
        self.form.is_test
    }

    pub(super) fn has_form_of(&self, other: &Pattern) -> bool {
        self.id == other.id
    }

    /// The sort of each constant.
    pub(super) fn open_sorts(&self) -> impl Iterator<Item = Sort> {
        self.slots.iter().filter_map(|slot| match slot {
            Slot::Open(sort) => Some(*sort),
            Slot::Fixed(_) => None,
        })
    }

    fn variables(&self) -> impl Iterator<Item = &'static str> {
        let names = self.slots.iter().flat_map(|slot| match *slot {
            Slot::Fixed(Choice::Var(name)) => [Some(name), None],
            Slot::Fixed(Choice::Computed(name, _, other, _)) => [Some(name), other],
            _ => [None; 2],
        });
        names.flatten()
    }

    pub(super) fn has_variables(&self) -> bool {
        self.variables().next().is_some()
    }

    /// Whether this is the first of the patterns that differ only in the names of the variables
    /// that `earlier` does not have.
    pub(super) fn is_canonical_after(&self, earlier: Option<&Pattern>) -> bool {
        let mut used = 0;
        earlier.into_iter().chain([self]).flat_map(Pattern::variables).all(|name| {
            used += usize::from(VARIABLES.get(used) == Some(&name));
            VARIABLES[..used].contains(&name)
        })
    }

    /// Arguments with constants from `marks`, smallest first, each list with its size.
    pub(super) fn arguments(
        &self,
        marks: &Marks,
        spread: Spread,
    ) -> impl Iterator<Item = (usize, Vec<Choice>)> + use<'_> {
        let marks = marks.up_to(MAX_CONSTANT);
        let pools: Vec<_> = self.open_sorts().map(|sort| marks.values(sort)).collect();
        spread.over(&pools).into_iter().map(move |positions| {
            let mut constants = picked(&pools, &positions).cloned();
            let choices = self.slots.iter().filter_map(|slot| match slot {
                Slot::Fixed(choice) => Some(choice.clone()),
                Slot::Open(sort) => Some(Choice::Constant(constants.next()?, *sort)),
            });
            (self.size + positions.iter().sum::<usize>(), choices.collect())
        })
    }

    pub(super) fn build(&self, arguments: Vec<Choice>) -> Option<Phrase> {
        self.subject.build(self.id, arguments)
    }

    pub(super) fn terms(
        &self,
        marks: &Marks,
        spread: Spread,
    ) -> impl Iterator<Item = Phrase> + use<'_> {
        self.arguments(marks, spread).filter_map(|(_, arguments)| self.build(arguments))
    }

    /// The actions in an action's term, or the basic tests in a test's. Sugar may have several.
    pub(super) fn primitives_in(&self, term: &Phrase) -> Vec<Primitive> {
        let mut primitives = term.primitives();
        primitives.retain(|it| !it.is_a_test() || self.is_test() && is_basic(&**it));
        primitives
    }

    pub(super) fn primitives(&self, marks: &Marks, spread: Spread) -> Vec<Primitive> {
        self.terms(marks, spread).flat_map(|term| self.primitives_in(&term)).collect()
    }
}
