//! The paper's normalizer, and equivalence by normal forms.
//!
//! | In the paper | Here |
//! | --- | --- |
//! | `p norm x`, and the pushback judgments | [`rules`] |
//! | `nnf` | [`nnf`] |
//! | `seqs`, `sub`, `mt`, `≺`, splitting | [`ordering`] |
//! | the completeness proof | [`compare`] |
//!
//! Where the rules for star blow up, [`system`] takes over and [`eliminate`] writes its result.

mod choice;
mod compare;
mod eliminate;
mod memo;
mod nnf;
mod ordering;
mod result;
mod rules;
mod system;
mod words;

pub use result::NormalForm;
pub(crate) use result::QuotedSummand;

use crate::arena::{ActionId, Formula, Program, Regex, Regexes};
use crate::base::{Arrange, Error, ErrorKind, HashSet, List, Work};
use crate::engine::{Observed, Question, Run};
use crate::logic::{Diagram, Logic, readable};
use memo::Memo;
use std::rc::Rc;
use system::{Equation, UnknownId};

/// A leaf of a restricted action.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Letter {
    /// An action, with a test of the value that it chooses: true, unless it is `havoc`.
    Action(ActionId, Diagram),
    /// The least solution of an [`Equation`].
    Unknown(UnknownId),
}

/// A term with no tests: the paper's `m`.
type Restricted = Regex<Letter>;

/// `a · m`
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Summand {
    test: Diagram,
    action: Restricted,
}

/// A normal form, `Σ aᵢ · mᵢ`: the paper's `x`. Its tests are satisfiable and distinct.
type Sum = Rc<[Summand]>;

struct Normalizer<'n, 'l> {
    logic: &'n mut Logic<'l>,
    actions: Regexes<Letter>,
    equations: List<Equation>,
    normal_forms: Memo<Program, Sum>,
    pushed: Memo<(Restricted, Diagram), Sum>,
    stars: Memo<Sum, Sum>,
    /// Whether the rules for star are being tried, on an allowance of fuel.
    is_attempting: bool,
    /// The stars on which the rules have failed once.
    unruly: HashSet<Restricted>,
}

impl<'n, 'l> Normalizer<'n, 'l> {
    fn new(logic: &'n mut Logic<'l>) -> Work<Self> {
        if logic.arena().all_changes().iter().any(|effect| effect.opaque.is_some()) {
            let message = "a term with an opaque action has no normal form, since no test pushes back \
                           through one; the automata engine decides such terms";
            return Err(Error::new(ErrorKind::NoNormalForm, message).into());
        }
        let (equations, normal_forms, pushed, stars, unruly) = Default::default();
        let actions = Regexes::new(logic.budget().clone());
        Ok(Self {
            logic,
            actions,
            equations,
            normal_forms,
            pushed,
            stars,
            is_attempting: false,
            unruly,
        })
    }

    /// The set of these summands, without the unsatisfiable ones, and with no test or action twice.
    fn sum(&mut self, mut summands: Vec<Summand>) -> Work<Sum> {
        self.logic.budget().ticks(summands.len())?;
        summands.arrange_by(|summand| summand.action);
        let mut by_action = Vec::with_capacity(summands.len());
        for same in summands.chunk_by(|a, b| a.action == b.action) {
            let mut tests: smallvec::SmallVec<[_; 4]> =
                same.iter().map(|summand| summand.test).collect();
            let test = self.logic.diagrams().or_all(&mut tests)?;
            if same[0].action != Regex::ZERO && self.logic.is_satisfiable(test)? {
                by_action.push(Summand { test, action: same[0].action });
            }
        }
        by_action.arrange_by(|summand| summand.test);
        let merge = |same: &[Summand]| Summand {
            test: same[0].test,
            action: self.actions.sum(same.iter().map(|summand| summand.action)),
        };
        let sum: Sum = by_action.chunk_by(|a, b| a.test == b.test).map(merge).collect();
        self.logic.budget().charge(size_of_val(&*sum) + 32);
        Ok(sum)
    }
}

/// A normal form whose actions are written out.
pub(crate) struct Written {
    pub(crate) actions: Regexes<ActionId>,
    pub(crate) summands: Vec<(Formula, Regex<ActionId>)>,
}

pub(crate) fn normal_form(logic: &mut Logic<'_>, program: Program) -> Work<Written> {
    let mut normalizer = Normalizer::new(logic)?;
    let sum = normalizer.norm(program)?;
    let mut writer = eliminate::Writer::new(
        &normalizer.actions,
        &normalizer.equations,
        normalizer.logic.budget(),
    );
    let mut actions = sum
        .iter()
        .map(|summand| Ok((writer.write(summand.action)?, summand.test)))
        .collect::<Work<Vec<_>>>()?;
    actions.arrange();
    let mut written = Written { actions: writer.finish(), summands: Vec::new() };
    for (action, test) in actions {
        written.summands.push((readable(logic, test)?, action));
    }
    Ok(written)
}

/// A run on which the two sides differ, if there is one.
pub(crate) fn decide(logic: &mut Logic<'_>, question: Question) -> Work<Option<Run>> {
    let mut normalizer = Normalizer::new(logic)?;
    let (left, right) = (normalizer.norm(question.left)?, normalizer.norm(question.right)?);
    match normalizer.compare(&left, &right, question.is_inclusion)? {
        Some(_) if question.observed == Observed::Results => {
            let why = "the normalizer compares traces, and cannot decide `same` or `refines` where they differ; use the automata engine";
            Err(Error::new(ErrorKind::Unsupported, why).into())
        }
        run => Ok(run),
    }
}
