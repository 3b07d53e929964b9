//! Checks a theory's laws on samples.

mod samples;

use crate::language::{Access, Footprint, Literal, Pushback, ShapeKind, Term, Test, Theory};
use crate::query::{Solver, Verdict};
use crate::state::State;
use samples::{Samples, states_for};
use std::fmt;
use std::time::Duration;

/// Checks the laws that the engines rely on, and reports the smallest sample that breaks one.
///
/// It builds primitives from every spelling, with small constants and several variable names, and
/// tries them on small states. The same theory always gets the same samples. Passing is strong
/// evidence, not proof.
///
/// ```
/// kmt::check_laws::<kmt_theories::BitVec>().unwrap();
/// ```
pub fn check_laws<T: Theory>() -> Result<(), LawViolation> {
    let samples = Samples::<T>::new();
    samples.terms.iter().try_for_each(round_trip)?;
    samples.actions.iter().try_for_each(footprint)?;
    samples.tests.iter().try_for_each(shape)?;
    let pairs = samples.action_test_pairs();
    pairs.iter().try_for_each(|(action, test)| pushback(*action, test))?;
    pairs.iter().try_for_each(|(action, test)| subterms(*action, test))?;
    let conjunctions = samples.conjunctions();
    conjunctions.iter().try_for_each(|literals| satisfiability(literals))?;
    conjunctions.iter().try_for_each(|literals| simplification(literals))
}

/// What a theory must obey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// A primitive prints as text that parses back to it.
    RoundTrip,
    /// An action changes only what it says it writes.
    Footprint,
    /// A test's semantics agrees with its shape.
    Shape,
    /// A test holds after an action exactly when its pushback holds before.
    Pushback,
    /// Pushback yields only subterms.
    Subterms,
    /// Tests are called unsatisfiable only if they are, and otherwise get a state that satisfies them.
    Satisfiability,
    /// A simplification keeps the meaning.
    Simplification,
}

/// A sample that breaks a [`Law`]. `Debug` prints it as `Display` does, so `unwrap` reads well.
#[derive(Clone, PartialEq, Eq)]
pub struct LawViolation {
    law: Law,
    case: String,
}

impl LawViolation {
    /// The law that is broken.
    pub fn law(&self) -> Law {
        self.law
    }
}

impl fmt::Display for LawViolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.law {
            Law::RoundTrip => "a primitive does not parse back",
            Law::Footprint => "an action does not keep to what it writes",
            Law::Shape => "a test disagrees with its shape",
            Law::Pushback => "pushback disagrees with the semantics",
            Law::Subterms => "pushback leaves the subterms",
            Law::Satisfiability => "satisfiability is wrong",
            Law::Simplification => "a simplification changes the meaning",
        };
        write!(f, "{what}: {}", self.case)
    }
}

impl fmt::Debug for LawViolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for LawViolation {}

fn broken(law: Law, case: String) -> Result<(), LawViolation> {
    Err(LawViolation { law, case })
}

fn round_trip<T: Theory>(term: &Term<T>) -> Result<(), LawViolation> {
    match term.to_string().parse::<Term<T>>() {
        Ok(parsed) if parsed == *term => Ok(()),
        Ok(_) => broken(Law::RoundTrip, format!("`{term}` reads as another primitive")),
        Err(error) => broken(Law::RoundTrip, format!("`{term}` gives {error}")),
    }
}

fn footprint<T: Theory>(action: &T) -> Result<(), LawViolation> {
    let mentions = Footprint::of(action).mentions;
    for before in states_for([action]) {
        let mut after = before.clone();
        action.act(&mut after);
        for (var, value) in after.iter() {
            let mut writes =
                mentions.iter().filter(|m| m.var == *var && m.access != Access::Read).peekable();
            let declared = match writes.peek() {
                None => before.value(var) == Some(value),
                Some(_) => writes.all(|write| match &write.access {
                    Access::Assign(assigned) => assigned == value,
                    _ => write.sort.contains(value),
                }),
            };
            if !declared {
                return broken(
                    Law::Footprint,
                    format!("from {before:?}, `{action}` leaves {var} = {value}"),
                );
            }
        }
    }
    Ok(())
}

fn shape<T: Theory>(test: &T) -> Result<(), LawViolation> {
    let shape = test.shape();
    let has_semantics = matches!(shape.0, ShapeKind::Equals(_) | ShapeKind::Above(..));
    match states_for([test])
        .iter()
        .find(|state| has_semantics && shape.holds(state) != test.holds(state))
    {
        Some(state) => {
            broken(Law::Shape, format!("`{test}` is {} in {state:?}", test.holds(state)))
        }
        None => Ok(()),
    }
}

/// What the engines take the pushback to be, or `None` if there is no rule.
fn pushed_back<T: Theory>(action: &T, test: &T) -> Option<Test<T>> {
    let is_asked = Footprint::of(action).affects(&Footprint::of(test));
    match if is_asked { action.pushback(test) } else { Pushback::Unchanged } {
        Pushback::Unchanged => Test::primitive(test.clone()),
        Pushback::Test(before) => Some(before),
        Pushback::Missing => None,
    }
}

fn pushback<T: Theory>(action: &T, test: &T) -> Result<(), LawViolation> {
    let Some(pushed) = pushed_back(action, test) else {
        return broken(Law::Pushback, format!("there is no rule for `{action}; {test}`"));
    };
    // A hand-written rule may be wrong even where the engines never ask.
    let stated = match action.pushback(test) {
        Pushback::Test(stated) if stated != pushed => Some(stated),
        _ => None,
    };
    for pushed in [pushed].into_iter().chain(stated) {
        let states = states_for([action, test].into_iter().chain(pushed.primitives()));
        for (before, predicted) in states.iter().zip(pushed.holds_in_each(&states)) {
            let mut after = before.clone();
            action.act(&mut after);
            if test.holds(&after) != predicted {
                let case = format!(
                    "`{action}; {test}` pushes back to `{pushed}`, which is {predicted} in {before:?}; \
                     but the action leads to {after:?}, where `{test}` is {}",
                    !predicted
                );
                return broken(Law::Pushback, case);
            }
        }
    }
    Ok(())
}

fn subterms<T: Theory>(action: &T, test: &T) -> Result<(), LawViolation> {
    let mut tests: Vec<_> = pushed_back(action, test).into_iter().collect();
    while let Some(pushed) = tests.pop() {
        for primitive in pushed.primitives().filter(|primitive| !test.has_subterm(primitive)) {
            let ShapeKind::Means(definition) = primitive.shape().0 else {
                let advice = "decisions may never end; if finitely many tests can arise, say which with `subterms`";
                return broken(
                    Law::Subterms,
                    format!("`{action}; {test}` yields `{primitive}`, so {advice}"),
                );
            };
            tests.push(definition);
        }
    }
    Ok(())
}

fn conjunction<T: Theory>(literals: &[Literal<T>]) -> Test<T> {
    Test::all(literals.iter().filter_map(|literal| {
        let test = Test::primitive(literal.test().clone())?;
        Some(if literal.is_true() { test } else { !test })
    }))
}

fn state_where<T: Theory>(test: &Test<T>) -> Option<State> {
    let states = states_for(test.primitives());
    let holds = test.holds_in_each(&states);
    states.into_iter().zip(holds).find_map(|(state, holds)| holds.then_some(state))
}

fn satisfiability<T: Theory>(literals: &[Literal<T>]) -> Result<(), LawViolation> {
    let test = conjunction(literals);
    match Solver::new().timeout(Duration::from_secs(10)).empty(&test) {
        Ok(Verdict::Holds) => state_where(&test).map_or(Ok(()), |state| {
            broken(
                Law::Satisfiability,
                format!("`{test}` is called unsatisfiable, but holds in {state:?}"),
            )
        }),
        // The solver has replayed the state that it found.
        Ok(Verdict::Fails(_)) => Ok(()),
        Ok(Verdict::Unknown(stopped)) => {
            broken(Law::Satisfiability, format!("on `{test}`, it was {stopped}"))
        }
        Err(error) => broken(Law::Satisfiability, format!("on `{test}`, {error}")),
    }
}

fn simplification<T: Theory>(literals: &[Literal<T>]) -> Result<(), LawViolation> {
    let simplified = match literals {
        [Literal::False(test)] => test.simplify_not(),
        [first, second] => T::simplify_and(first, second),
        _ => None,
    };
    let Some(simplified) = simplified else { return Ok(()) };
    let original = conjunction(literals);
    let differs =
        |simplified: Test<T>| state_where(&(&original * !&simplified + !&original * simplified));
    match Test::primitive(simplified.clone()).map(differs) {
        Some(None) => Ok(()),
        Some(Some(state)) => broken(
            Law::Simplification,
            format!("`{original}` and `{simplified}` differ in {state:?}"),
        ),
        None => {
            broken(Law::Simplification, format!("`{original}` becomes the action `{simplified}`"))
        }
    }
}
