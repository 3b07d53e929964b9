//! Support for `kmt!` and the assertions.

use super::warnings::warn_of_vacuity;
use crate::base::Error;
use crate::language::notation::{SpliceTerm, SpliceTest, Table};
use crate::language::{AnyTerm, Term, Test, Theory, erase_all};
use crate::query::{Proviso, Query, Solver, Verdict};
use crate::state::Var;
use kmt_syntax::Relation;

/// The forms of a theory.
pub const fn table<T: Theory>() -> &'static Table {
    T::TABLE
}

/// A splice where a term belongs.
pub fn splice_term<T, S: SpliceTerm<T>>(splice: &S) -> Term<T> {
    splice.term()
}

/// A splice where a test belongs.
pub fn splice_test<T, S: SpliceTest<T>>(splice: &S) -> Term<T> {
    splice.test()
}

/// A term that the compiler has checked to be a test.
pub fn into_test<T>(term: Term<T>) -> Test<T> {
    term.to_test().expect("the compiler checked that it is a test")
}

/// What an assertion says of its terms.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    /// The relation.
    pub relation: Relation,
    /// Whether it should hold.
    pub expected: bool,
    /// What follows the terms.
    pub suffix: Suffix<'a>,
}

/// What follows the terms of an assertion.
#[derive(Clone, Copy)]
pub enum Suffix<'a> {
    /// Nothing does.
    None,
    /// The variables after `only`.
    Only(&'a [&'a str]),
    /// The relation of each hypothesis. Their terms follow those of the assertion.
    Given(&'a [Relation]),
}

impl Claim<'_> {
    /// The relation's own terms, and what the others and the suffix amount to.
    pub(super) fn split<'t>(
        self,
        terms: &'t [&'t dyn AnyTerm],
    ) -> (&'t [&'t dyn AnyTerm], Result<Proviso, Error>) {
        let (own, others) = terms.split_at(self.relation.parameters().len());
        let proviso = match self.suffix {
            Suffix::None => Ok(Proviso::default()),
            Suffix::Only(names) => Ok(Proviso::only(names.iter().map(Var::new))),
            Suffix::Given(relations) => {
                Proviso::given(relations, others).map_err(|(_, error)| error)
            }
        };
        (own, proviso)
    }
}

/// Panics unless the claim is true.
#[track_caller]
pub fn assert<T: Theory>(claim: Claim<'_>, terms: &[Term<T>], message: &dyn Fn() -> String) {
    if let Some(report) = failure(&Solver::new(), claim, terms, message) {
        panic!("{report}");
    }
    warn_of_vacuity(claim, &erase_all(terms));
}

/// What to tell the user, unless the claim is true.
pub fn failure<T: Theory>(
    solver: &Solver,
    claim: Claim<'_>,
    terms: &[Term<T>],
    message: &dyn Fn() -> String,
) -> Option<String> {
    report(solver, claim, &erase_all(terms), message)
}

fn report(
    solver: &Solver,
    claim: Claim<'_>,
    terms: &[&dyn AnyTerm],
    message: &dyn Fn() -> String,
) -> Option<String> {
    let (Claim { relation, expected, .. }, (terms, proviso)) = (claim, claim.split(terms));
    let outcome = match proviso.and_then(|it| Query::new(solver).decide(relation, terms, &it)) {
        Ok(verdict) if verdict.to_bool() == Some(expected) => return None,
        Ok(verdict) => describe(relation, &verdict),
        Err(error) => format!("error: {error}"),
    };
    let labels: &[&str] = match relation {
        Relation::Equiv | Relation::Included | Relation::Same | Relation::Refines => {
            &["left", "right"]
        }
        Relation::Empty => &["term"],
        Relation::Hoare => &["pre", "term", "post"],
    };
    let not = if expected { "" } else { "not " };
    let mut report = format!("assertion `{not}{}({})` failed", relation.name(), labels.join(", "));
    report.extend(
        Some(message()).filter(|message| !message.is_empty()).map(|message| format!(": {message}")),
    );
    report.extend(labels.iter().zip(terms).map(|(label, term)| format!("\n{label:>6}: {term}")));
    Some(format!("{report}\n{outcome}"))
}

/// What a verdict says about the terms of a relation, to someone who expected otherwise.
fn describe<A: std::fmt::Display>(relation: Relation, verdict: &Verdict<A>) -> String {
    match (verdict, relation) {
        (Verdict::Holds, Relation::Equiv) => "the terms are equivalent".into(),
        (Verdict::Holds, Relation::Same) => "the terms have the same results".into(),
        (Verdict::Holds, _) => "the term has no trace".into(),
        (Verdict::Fails(witness), _) => witness.to_string(),
        (Verdict::Unknown(stopped), _) => match stopped.advice() {
            Some(advice) => format!("{verdict}\nhelp: {advice}"),
            None => verdict.to_string(),
        },
    }
}
