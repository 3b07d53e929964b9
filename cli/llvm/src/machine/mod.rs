//! Runs a function on symbolic values, and writes down the [`Program`] that does the same.
//!
//! Calls are inlined. Paths split at branches and merge where they meet, so a value is an expression over
//! the run's inputs, and memory is cells of those. A loop is unrolled if that ends, and otherwise what it
//! changes becomes variables.
//!
//! A "holds" rests on these:
//!
//! - Each run that has not left by an exit is on just one path: that whose guard it meets.
//! - A path is given up only after an exit for all its runs, or when its facts contradict.
//! - Whatever is not worked out exactly is an exit, or an input that can be anything.

mod access;
mod addresses;
mod callees;
mod contents;
mod control;
mod copying;
mod cutting;
mod intrinsics;
mod layout;
mod library;
mod objects;
mod path;
mod plan;
mod summary;
mod unrolling;

use crate::bits::Width;
use crate::gap::Reason;
use crate::program::{Exit, Program, Site, Source, Statement};
use crate::reader::ir::{BlockId, DebugId, Symbol};
use crate::reader::{Module, Reader};
use crate::value::{Expr, Exprs};
use crate::{HashMap, Limits, Unrolling};
use path::Path;

/// The path at hand has no runs left.
struct Over;

type Step<T = ()> = Result<T, Over>;

struct Machine<'m> {
    reader: Reader<'m>,
    exprs: Exprs,
    objects: objects::Objects,
    callees: HashMap<Symbol, callees::Callee>,
    work: Work,
    path: Path,
    /// The calls under way, each with the place that it has got to.
    stack: Vec<(Symbol, Option<DebugId>)>,
    statements: Vec<Statement>,
    /// The inputs among the statements that stand for where objects lie.
    layout: Vec<(layout::Unknown, Expr)>,
    unrolling: Unrolling,
    /// Whether a loop has been unrolled that would not have been with [`Unrolling::Near`].
    has_unrolled_far: bool,
    /// The loops that would not unroll before.
    stubborn: Vec<(Symbol, BlockId)>,
    /// How many loops with no bound are around the path.
    open_loops: usize,
}

/// Counts steps, of about an instruction each.
struct Work {
    steps: usize,
    next_look: usize,
    /// The bytes of all the cells and places that have been copied, though many have been freed again.
    copied: u64,
    limits: Limits,
    is_late: bool,
}

/// How far the program has been written, to go back to.
#[derive(Clone, Copy)]
struct Mark {
    statements: usize,
    layout: usize,
}

impl Work {
    const STEPS: usize = 10_000_000;
    const EXPRS: usize = 300_000;
    /// Cells or values that are only copied.
    const COPIES_PER_STEP: usize = 4;
    const BYTES_PER_COPY: u64 = 24;

    fn copy(&mut self, items: usize) {
        self.copied += items as u64 * Self::BYTES_PER_COPY;
        self.count(items / Self::COPIES_PER_STEP);
    }

    fn count(&mut self, steps: usize) {
        self.steps += steps;
        if self.steps >= self.next_look {
            self.next_look = self.steps + 1000;
            self.is_late = self.limits.is_late();
        }
    }
}

/// `None` if the time runs out.
pub(crate) fn translate<'m>(
    module: &'m Module<'m>,
    body: Symbol,
    limits: Limits,
    unrolling: Unrolling,
) -> Option<Program<'m>> {
    let (objects, callees, path, stack, statements, layout, stubborn) = Default::default();
    let mut machine = Machine {
        reader: Reader::new(module),
        exprs: Exprs::new(),
        work: Work { steps: 0, next_look: 0, copied: 0, limits, is_late: false },
        objects,
        callees,
        path,
        stack,
        statements,
        layout,
        unrolling,
        stubborn,
        has_unrolled_far: false,
        open_loops: 0,
    };
    let ends = match module.check_layout() {
        Ok(()) => machine.call(body, &[], &[]),
        Err(unread) => machine.give_up(Reason::Unread(unread)),
    };
    for path in ends.unwrap_or_default() {
        machine.path = path;
        let _ = machine.exit_if(Expr::TRUE, Exit::End);
    }
    let Machine { exprs, statements, has_unrolled_far, work, .. } = machine;
    (!work.is_late).then_some(Program { module, body, exprs, statements, has_unrolled_far })
}

impl Machine<'_> {
    fn is_exhausted(&self) -> bool {
        let size = self.exprs.size() + self.statements.len() + self.objects.count();
        self.work.is_late
            || self.work.steps > Work::STEPS
            || size > Work::EXPRS
            || size as u64 * Exprs::BYTES_EACH + self.work.copied > self.work.limits.memory
    }

    /// Past the limits every path ends here, so the program is still right as far as it goes.
    fn spend(&mut self, steps: usize) -> Step {
        self.work.count(steps);
        if self.is_exhausted() { self.give_up(Reason::LongCode) } else { Ok(()) }
    }

    fn site(&mut self) -> Site {
        self.work.copy(self.stack.len());
        Site(self.stack.iter().rev().filter_map(|call| call.1).collect())
    }

    fn go_to(&mut self, at: Option<DebugId>) {
        if let Some(call) = self.stack.last_mut() {
            call.1 = at.or(call.1);
        }
    }

    /// The runs that meet the condition leave, and the guard need not say so.
    fn exit_if(&mut self, condition: Expr, exit: Exit) -> Step {
        if self.path.facts.truth(&self.exprs, condition) == Some(false) {
            return Ok(());
        }
        let rest = self.path.facts.learn(&self.exprs, condition, false).map_err(|_| Over);
        let when = self
            .exprs
            .and(self.path.guard.whole(), if rest.is_ok() { condition } else { Expr::TRUE });
        let site = self.site();
        self.statements.push(Statement::Exit { when, exit, site });
        rest
    }

    fn give_up_if(&mut self, condition: Expr, reason: Reason) -> Step {
        self.exit_if(condition, Exit::Gap(reason))
    }

    fn give_up<T>(&mut self, reason: Reason) -> Step<T> {
        self.give_up_if(Expr::TRUE, reason).and(Err(Over))
    }

    /// A value that can be anything on the runs of the path that meet `condition`.
    fn input_if(&mut self, condition: Expr, width: Width, source: Source) -> Expr {
        let when = self.exprs.and(self.path.guard.whole(), condition);
        self.input_when(when, width, source)
    }

    fn input_when(&mut self, when: Expr, width: Width, source: Source) -> Expr {
        let (variable, site) = (self.exprs.variable(width), self.site());
        self.statements.push(Statement::Input { variable, when, source, site });
        self.exprs.read(variable)
    }

    fn mark(&self) -> Mark {
        Mark { statements: self.statements.len(), layout: self.layout.len() }
    }

    /// Gives what was written since.
    fn go_back(&mut self, mark: Mark) -> Vec<Statement> {
        self.layout.truncate(mark.layout);
        self.statements.split_off(mark.statements)
    }
}
