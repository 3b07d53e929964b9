//! A proof with no calls, memory or branches left: just inputs, ways out, and loops.
//!
//! A run goes through the statements in order, and each says by a condition which runs it is for. Each
//! variable is set by one statement. So an expression keeps its value until its loop goes round, and after
//! the loop has that of the last round.

mod loops;
mod operands;
mod run;
mod script;
mod search;
mod slice;
mod term;
mod witness;

pub use run::{Ending, Run};
pub use search::Search;

use crate::gap::{Gap, Reason};
use crate::reader::ir::{DebugId, Symbol};
use crate::reader::{Frame, Module};
use crate::value::{Expr, Exprs, Variable};
use std::fmt;

/// What a proof does, on every run.
pub struct Program<'m> {
    pub(crate) module: &'m Module<'m>,
    pub(crate) body: Symbol,
    pub(crate) exprs: Exprs,
    pub(crate) statements: Vec<Statement>,
    /// Whether [`Unrolling::Near`](crate::Unrolling::Near) would give another program.
    pub(crate) has_unrolled_far: bool,
}

pub(crate) enum Statement {
    /// The variable can be anything if `when` holds, and otherwise means nothing.
    Input {
        variable: Variable,
        when: Expr,
        source: Source,
        site: Site,
    },
    Exit {
        when: Expr,
        exit: Exit,
        site: Site,
    },
    Loop(Loop),
}

/// It runs its body once if `when` holds, and once more each time that `again` then does.
pub(crate) struct Loop {
    pub(crate) when: Expr,
    pub(crate) carried: Vec<Carried>,
    pub(crate) body: Vec<Statement>,
    pub(crate) again: Expr,
}

/// All of a loop's get their next values at once.
pub(crate) struct Carried {
    pub(crate) variable: Variable,
    pub(crate) first: Expr,
    pub(crate) next: Expr,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    /// A number that the proof draws.
    Any,
    /// These two stand for one value, which is not worked out. So they add runs that cannot happen.
    Layout,
    FloatingPoint,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Exit {
    Panic,
    Gap(Reason),
    /// An assumption is false.
    Dropped,
    /// The proof returns.
    End,
    /// The machine has shown that no run takes it.
    Impossible,
}

/// Where each call has got to, the innermost first.
pub(crate) struct Site(pub(crate) Box<[DebugId]>);

/// The runs that a search is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// Those that panic or reach a gap. If there are none, no run of the compiled code panics.
    PanicOrGap,
    /// Those that panic with no floating point on the way.
    Panic,
    /// Those that reach the end.
    End,
}

impl Goal {
    fn wants(self, exit: &Exit) -> bool {
        matches!(
            (self, exit),
            (Self::PanicOrGap, Exit::Panic | Exit::Gap(_))
                | (Self::Panic, Exit::Panic)
                | (Self::End, Exit::End)
        )
    }

    /// The runs that end at a statement in a search for it, and whether they are wanted.
    fn exit_at(self, statement: &Statement) -> Option<(Expr, bool)> {
        match statement {
            Statement::Exit { when, exit, .. } => Some((*when, self.wants(exit))),
            Statement::Input { when, source: Source::FloatingPoint, .. } if self == Self::Panic => {
                Some((*when, false))
            }
            _ => None,
        }
    }
}

impl Source {
    fn reason(self) -> Option<Reason> {
        match self {
            Self::Any => None,
            Self::Layout => Some(Reason::Layout),
            Self::FloatingPoint => Some(Reason::FloatingPoint),
        }
    }
}

/// Each, and then those inside it.
fn flattened(statements: &[Statement]) -> impl Iterator<Item = &Statement> {
    let mut stack = vec![statements.iter()];
    std::iter::from_fn(move || {
        loop {
            let Some(statement) = stack.last_mut()?.next() else {
                stack.pop();
                continue;
            };
            if let Statement::Loop(inner) = statement {
                stack.push(inner.body.iter());
            }
            return Some(statement);
        }
    })
}

impl Program<'_> {
    fn frames(&self, site: &Site) -> Vec<Frame> {
        site.0.iter().flat_map(|&location| self.module.frames(location)).collect()
    }

    fn gap(&self, reason: Reason, site: &Site) -> Gap {
        Gap { reason, frames: self.frames(site) }
    }
}

impl fmt::Debug for Program<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}
