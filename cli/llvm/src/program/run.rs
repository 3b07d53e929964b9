//! Runs a program on given inputs.

use super::{Exit, Goal, Program, Site, Source, Statement};
use crate::Limits;
use crate::gap::{Gap, own_frame};
use crate::reader::Frame;
use crate::value::{Expr, Exprs, Variable};

/// A run that a search has found.
#[derive(Clone, Debug)]
pub struct Run {
    /// The numbers that it draws, unless it is too long to list.
    pub draws: Option<Vec<u128>>,
    /// How it ends.
    pub ending: Ending,
    /// The first value on its way that is not worked out. With one, the compiled code may not have this run.
    pub guess: Option<Gap>,
}

/// How a run ends.
#[derive(Clone, Debug)]
pub enum Ending {
    /// It starts a panic, here if that is known.
    Panic(Option<Frame>),
    /// It cannot be followed further.
    Gap(Gap),
    /// It reaches the end of the proof.
    End,
}

/// A statement, after the expressions that it is the first to need.
struct Scheduled<'p> {
    statement: &'p Statement,
    before: Vec<Expr>,
    body: Vec<Scheduled<'p>>,
    after_body: Vec<Expr>,
}

pub(super) struct Interpreter<'p, I> {
    exprs: &'p Exprs,
    /// Gives the next value of an input.
    input: I,
    variables: Vec<u128>,
    values: Vec<u128>,
    draws: Vec<u128>,
    guesses: Vec<(Variable, Source, &'p Site)>,
    fuel: usize,
    limits: Limits,
}

/// Why the interpreter has stopped.
enum Stop<'p> {
    Exit(&'p Exit, &'p Site),
    Spent,
}

fn schedule<'p>(
    exprs: &Exprs,
    statements: &'p [Statement],
    ready: &mut [bool],
    made: &mut Vec<Expr>,
) -> Vec<Scheduled<'p>> {
    fn need(
        exprs: &Exprs,
        roots: impl IntoIterator<Item = Expr>,
        ready: &mut [bool],
        made: &mut Vec<Expr>,
    ) -> Vec<Expr> {
        let order = exprs.below(roots, |expr| !ready[expr.index()]);
        order.iter().for_each(|expr| ready[expr.index()] = true);
        made.extend(&order);
        order
    }
    let each = |statement| match statement {
        &Statement::Input { when, .. } | &Statement::Exit { when, .. } => Scheduled {
            statement,
            before: need(exprs, [when], ready, made),
            body: Vec::new(),
            after_body: Vec::new(),
        },
        Statement::Loop(inner) => {
            let before = need(
                exprs,
                inner.carried.iter().map(|it| it.first).chain([inner.when]),
                ready,
                made,
            );
            let mut inside = Vec::new();
            let body = crate::deep(|| schedule(exprs, &inner.body, ready, &mut inside));
            let after_body = need(
                exprs,
                inner.carried.iter().map(|it| it.next).chain([inner.again]),
                ready,
                &mut inside,
            );
            // A run may pass the loop by.
            inside.iter().for_each(|expr| ready[expr.index()] = false);
            Scheduled { statement, before, body, after_body }
        }
    };
    statements.iter().map(each).collect()
}

impl Program<'_> {
    /// The run, if it meets the goal with this much work. Only a guess that `matters` is blamed.
    pub(super) fn run(
        &self,
        goal: Goal,
        input: impl FnMut(Variable) -> u128,
        matters: impl Fn(Variable) -> bool,
        (fuel, limits): (usize, Limits),
    ) -> Option<Run> {
        let (variables, values) =
            (vec![0; self.exprs.next_variable().0], vec![0; self.exprs.count()]);
        let mut interpreter = Interpreter {
            exprs: &self.exprs,
            input,
            variables,
            values,
            draws: Vec::new(),
            guesses: Vec::new(),
            fuel,
            limits,
        };
        let steps = schedule(
            &self.exprs,
            &self.statements,
            &mut vec![false; self.exprs.count()],
            &mut Vec::new(),
        );
        let Err(Stop::Exit(exit, site)) = interpreter.steps(&steps) else { return None };
        debug_assert_ne!(*exit, Exit::Impossible);
        let guesses = interpreter.guesses.into_iter().filter(|guess| matters(guess.0));
        let guess = self.blame(guesses.map(|(_, source, site)| (source, site)));
        goal.wants(exit).then(|| Run {
            draws: Some(interpreter.draws),
            ending: self.ending(exit, site),
            guess,
        })
    }

    /// Floating point is the likelier to be wrong.
    pub(super) fn blame<'p>(
        &self,
        guesses: impl Iterator<Item = (Source, &'p Site)>,
    ) -> Option<Gap> {
        let (source, site) = guesses
            .filter(|guess| guess.0 != Source::Any)
            .min_by_key(|guess| guess.0 != Source::FloatingPoint)?;
        Some(self.gap(source.reason()?, site))
    }

    pub(super) fn ending(&self, exit: &Exit, site: &Site) -> Ending {
        match exit {
            Exit::Panic => Ending::Panic(own_frame(&self.frames(site)).cloned()),
            Exit::Gap(reason) => Ending::Gap(self.gap(reason.clone(), site)),
            Exit::Dropped | Exit::End | Exit::Impossible => Ending::End,
        }
    }
}

impl<'p, I: FnMut(Variable) -> u128> Interpreter<'p, I> {
    fn evaluate(&mut self, order: &[Expr]) -> Result<(), Stop<'p>> {
        const LOOK_EVERY: usize = 1 << 16;
        let left = self.fuel.checked_sub(order.len() + 1).ok_or(Stop::Spent)?;
        if left / LOOK_EVERY != self.fuel / LOOK_EVERY && self.limits.is_late() {
            return Err(Stop::Spent);
        }
        self.fuel = left;
        self.exprs.evaluate(order, &mut self.values, |variable| self.variables[variable.0]);
        Ok(())
    }

    fn holds(&self, condition: Expr) -> bool {
        self.values[condition.index()] == 1
    }

    fn steps(&mut self, steps: &[Scheduled<'p>]) -> Result<(), Stop<'p>> {
        for Scheduled { statement, before, body, after_body } in steps {
            self.evaluate(before)?;
            match statement {
                Statement::Exit { when, exit, site } if self.holds(*when) => {
                    return Err(Stop::Exit(exit, site));
                }
                Statement::Input { variable, when, source, site } if self.holds(*when) => {
                    let value =
                        self.exprs.width(self.exprs.read(*variable)).wrap((self.input)(*variable));
                    self.variables[variable.0] = value;
                    match source {
                        Source::Any => self.draws.push(value),
                        _ if self.guesses.iter().any(|guess| guess.0 == *variable) => {}
                        _ => self.guesses.push((*variable, *source, site)),
                    }
                }
                Statement::Loop(inner) => {
                    inner.carried.iter().for_each(|it| {
                        self.variables[it.variable.0] = self.values[it.first.index()]
                    });
                    let mut goes_on = self.holds(inner.when);
                    while goes_on {
                        crate::deep(|| self.steps(body))?;
                        self.evaluate(after_body)?;
                        goes_on = self.holds(inner.again);
                        for each in inner.carried.iter().filter(|_| goes_on) {
                            self.variables[each.variable.0] = self.values[each.next.index()];
                        }
                    }
                }
                Statement::Exit { .. } | Statement::Input { .. } => {}
            }
        }
        Ok(())
    }
}
