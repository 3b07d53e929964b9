//! Every way through a compiled term from a precondition, breadth first. A variable gets a value only when
//! a test reads it.
//!
//! Invariant: a row with open variables stands for every way to fill them, and each of those is
//! reached by the same actions.

use super::{Code, CompiledTerm, Condition, ConditionId, Instruction, Label, Predicate, Span};
use crate::base::{Budget, IdTable, List, Work, hash_of};
use crate::language::{KeptPrimitive, VarId};
use crate::semantics::Trace;
use crate::state::State;
use kmt_syntax::deep;
use smallvec::SmallVec;

/// The search gets this much fuel for each instruction. A network needs far less, and a protocol far more.
const FUEL_PER_INSTRUCTION: u64 = 4;
/// Each entry of a table may be a class of its own, which takes some hops.
const FUEL_PER_MATCH: u64 = 64;
const LEAST_FUEL: u64 = 20_000;

/// The code of a variable that nothing has read or written.
const OPEN: Code = Code::new(u32::MAX as usize);

type Row = SmallVec<[Code; 8]>;

/// What a condition says of a row.
enum Truth {
    Known(bool),
    Needs(VarId),
    /// It depends on which value of its class a variable has.
    Unclear,
}

/// How a visit came about.
#[derive(Clone, Copy)]
enum Cause {
    Start,
    Filled { visit: u32, var: VarId },
    Acted { visit: u32, letter: u32 },
    Passed { visit: u32 },
}

#[derive(Default)]
pub(crate) struct Reachable {
    /// Where each visit is, or `None` before the precondition.
    visits: List<(Option<Label>, Cause)>,
    rows: List<Code>,
    width: usize,
    /// The visits that can stop, those with the fewest actions first.
    ends: List<u32>,
}

pub(crate) enum Arrival {
    /// A shortest trace.
    By(Trace<KeptPrimitive>),
    Never,
    Unclear,
}

struct Search<'a> {
    compiled: &'a CompiledTerm,
    reachable: Reachable,
    index: IdTable,
    /// The visits with as many actions as the present one that are yet to be followed.
    level: List<u32>,
    /// Each action that leaves this level, with its visit and where it leads.
    leaving: List<(u32, u32, Label)>,
    /// The last visit that passed each instruction, plus one.
    passed: List<u32>,
    budget: &'a Budget,
}

impl CompiledTerm {
    fn truth(
        &self,
        conditions: &[Condition],
        id: ConditionId,
        row: &[Code],
        budget: &Budget,
    ) -> Work<Truth> {
        budget.tick()?;
        let part = |part| deep(|| self.truth(conditions, part, row, budget));
        Ok(match &conditions[id.index()] {
            Condition::Is(var, _) | Condition::Within(var, _) | Condition::IsForeign(var)
                if row[var.index()] == OPEN =>
            {
                Truth::Needs(*var)
            }
            Condition::Is(var, code) => Truth::Known(row[var.index()] == *code),
            Condition::Within(var, spans) => {
                budget.ticks(spans.len() / 4)?;
                match self.span(*var, row[var.index()]) {
                    Some(class) if spans.iter().any(|span| span.includes(class)) => {
                        Truth::Known(true)
                    }
                    Some(class) if spans.iter().any(|span| span.overlaps(class)) => Truth::Unclear,
                    _ => Truth::Known(false),
                }
            }
            Condition::IsForeign(var) => {
                let value = self.values[var.index()][row[var.index()].index()].clone();
                if self.span(*var, row[var.index()]).is_some()
                    || self.codes.contains_key(&(*var, value))
                {
                    Truth::Known(false)
                } else {
                    Truth::Unclear
                }
            }
            Condition::Not(inner) => match part(*inner)? {
                Truth::Known(holds) => Truth::Known(!holds),
                other => other,
            },
            condition @ (Condition::All(parts) | Condition::Any(parts)) => {
                let usual = matches!(condition, Condition::All(_));
                for &each in parts {
                    match part(each)? {
                        Truth::Known(holds) if holds == usual => {}
                        other => return Ok(other),
                    }
                }
                Truth::Known(usual)
            }
        })
    }

    fn truth_of(
        &self,
        Predicate(conditions): &Predicate,
        row: &[Code],
        budget: &Budget,
    ) -> Work<Truth> {
        self.truth(conditions, ConditionId::new(conditions.len() - 1), row, budget)
    }

    fn all_codes(&self, var: VarId) -> impl DoubleEndedIterator<Item = Code> + use<> {
        (0..self.values[var.index()].len()).map(Code::new)
    }

    /// Gives the latest filled variable its next code, or opens it and goes on with the one before.
    /// Says whether any was left.
    fn next_filling(&self, row: &mut [Code], filled: &mut Vec<VarId>) -> bool {
        while let Some(&var) = filled.last() {
            let next = row[var.index()].index() + 1;
            if next < self.values[var.index()].len() {
                row[var.index()] = Code::new(next);
                return true;
            }
            row[var.index()] = OPEN;
            filled.pop();
        }
        false
    }

    fn fuel(&self) -> u64 {
        LEAST_FUEL
            + FUEL_PER_INSTRUCTION * self.instructions.len() as u64
            + FUEL_PER_MATCH * self.matches.len() as u64
    }

    /// The routes from `pre`, unless they are too many.
    pub(crate) fn reachable(&self, pre: &Predicate, budget: &Budget) -> Work<Option<Reachable>> {
        let reachable = Reachable { width: self.values.len(), ..Reachable::default() };
        let (index, level, leaving) = Default::default();
        let mut search = Search {
            compiled: self,
            reachable,
            index,
            level,
            leaving,
            passed: vec![0; self.instructions.len()].into(),
            budget,
        };
        let is_complete = budget.with_fuel(self.fuel(), || search.run(pre))?;
        Ok((is_complete == Some(true)).then_some(search.reachable))
    }
}

impl Search<'_> {
    /// Says whether it could follow every route.
    fn run(&mut self, pre: &Predicate) -> Work<bool> {
        self.visit(None, &vec![OPEN; self.reachable.width], Cause::Start)?;
        while !self.level.is_empty() {
            while let Some(visit) = self.level.pop() {
                self.budget.ticks(self.reachable.width / 16)?;
                let row = Row::from_slice(self.reachable.row(visit));
                if let Some(label) = self.reachable.visits[visit as usize].0 {
                    self.follow(visit, label, &row)?;
                    continue;
                }
                match self.compiled.truth_of(pre, &row, self.budget)? {
                    Truth::Known(true) => {
                        self.visit(self.compiled.entry, &row, Cause::Passed { visit })?
                    }
                    Truth::Known(false) => {}
                    Truth::Needs(var) => self.fill(visit, None, &row, var)?,
                    Truth::Unclear => return Ok(false),
                }
            }
            for (visit, letter, then) in std::mem::take(&mut self.leaving) {
                let mut row = Row::from_slice(self.reachable.row(visit));
                self.compiled.writes[letter as usize]
                    .iter()
                    .for_each(|&(var, code)| row[var.index()] = code);
                self.visit(Some(then), &row, Cause::Acted { visit, letter })?;
            }
        }
        Ok(true)
    }

    /// Runs from `label` up to each next action, and each test of an open variable.
    fn follow(&mut self, visit: u32, label: Label, row: &[Code]) -> Work {
        let (compiled, mut stack) = (self.compiled, SmallVec::<[Label; 16]>::from_slice(&[label]));
        while let Some(label) = stack.pop() {
            self.budget.tick()?;
            if std::mem::replace(&mut self.passed[label.index()], visit + 1) == visit + 1 {
                continue;
            }
            match &compiled.instructions[label.index()] {
                Instruction::Stop => self.reachable.ends.push(visit),
                Instruction::Act(letter, then) => self.leaving.push((visit, *letter, *then)),
                Instruction::Fork(range) => stack
                    .extend_from_slice(&compiled.targets[range.start as usize..range.end as usize]),
                Instruction::Switch(var, _) | Instruction::Lookup(var, ..)
                    if row[var.index()] == OPEN =>
                {
                    self.fill(visit, Some(label), row, *var)?
                }
                Instruction::Switch(var, range) => {
                    let (cases, code) = (
                        &compiled.cases[range.start as usize..range.end as usize],
                        row[var.index()],
                    );
                    let from_first = cases[cases.partition_point(|case| case.0 < code)..].iter();
                    stack.extend(from_first.take_while(|case| case.0 == code).map(|case| case.1));
                }
                Instruction::Lookup(var, range, otherwise) => {
                    let matches = &compiled.matches[range.start as usize..range.end as usize];
                    let target = |class: Span| {
                        matches[matches.partition_point(|it| it.0 <= class.first) - 1].1
                    };
                    self.budget.ticks(4)?;
                    stack.push(compiled.span(*var, row[var.index()]).map_or(*otherwise, target));
                }
                Instruction::Require(condition, then) => {
                    match compiled.truth(&compiled.conditions, *condition, row, self.budget)? {
                        Truth::Known(holds) => stack.extend(holds.then_some(*then)),
                        Truth::Needs(var) => self.fill(visit, Some(label), row, var)?,
                        Truth::Unclear => unreachable!("no test of the term divides a class"),
                    }
                }
            }
        }
        Ok(())
    }

    fn fill(&mut self, visit: u32, label: Option<Label>, row: &[Code], var: VarId) -> Work {
        let mut row = Row::from_slice(row);
        self.compiled.all_codes(var).rev().try_for_each(|code| {
            row[var.index()] = code;
            self.visit(label, &row, Cause::Filled { visit, var })
        })
    }

    fn visit(&mut self, label: Option<Label>, row: &[Code], cause: Cause) -> Work {
        let (hash, reachable) = (hash_of((label, row)), &mut self.reachable);
        if self
            .index
            .find(hash, |visit| {
                reachable.visits[visit].0 == label && reachable.row(visit as u32) == row
            })
            .is_none()
        {
            self.index.insert(hash, reachable.visits.len());
            self.level.push(reachable.visits.len() as u32);
            reachable.visits.push((label, cause));
            reachable.rows.extend_from_slice(row);
        }
        self.budget.ticks(1 + row.len() / 2)
    }
}

impl Reachable {
    fn row(&self, visit: u32) -> &[Code] {
        &self.rows[visit as usize * self.width..][..self.width]
    }

    /// Whether some route ends where `post` holds.
    pub(crate) fn arrival(
        &self,
        compiled: &CompiledTerm,
        post: &Predicate,
        budget: &Budget,
    ) -> Work<Arrival> {
        let search = || {
            for &end in &self.ends {
                budget.ticks(self.width / 16)?;
                // The open variables that have been given a code, each of which goes through them all.
                let (mut row, mut filled) = (Row::from_slice(self.row(end)), Vec::<VarId>::new());
                loop {
                    match compiled.truth_of(post, &row, budget)? {
                        Truth::Known(true) => {
                            return Ok(Arrival::By(self.trace(compiled, end, &row)));
                        }
                        Truth::Known(false) if compiled.next_filling(&mut row, &mut filled) => {}
                        Truth::Known(false) => break,
                        Truth::Needs(var) => {
                            row[var.index()] = Code::new(0);
                            filled.push(var);
                        }
                        Truth::Unclear => return Ok(Arrival::Unclear),
                    }
                }
            }
            Ok(Arrival::Never)
        };
        Ok(budget.with_fuel(compiled.fuel(), search)?.unwrap_or(Arrival::Unclear))
    }

    /// The trace to the visit `end`, whose open variables are as in `last`.
    fn trace(&self, compiled: &CompiledTerm, end: u32, last: &[Code]) -> Trace<KeptPrimitive> {
        let unwritten = self
            .row(end)
            .iter()
            .zip(last)
            .map(|(&own, &filled)| if own == OPEN { filled } else { OPEN });
        let (mut first, mut word, mut at) = (unwritten.collect::<Row>(), Vec::new(), end);
        loop {
            at = match self.visits[at as usize].1 {
                Cause::Start => break,
                Cause::Passed { visit } => visit,
                Cause::Filled { visit, var } => {
                    first[var.index()] = self.row(at)[var.index()];
                    visit
                }
                Cause::Acted { visit, letter } => {
                    word.push(letter);
                    visit
                }
            };
        }
        let alphabet =
            word.iter().rev().map(|&letter| compiled.alphabet[letter as usize].clone()).collect();
        let value = |(index, code): (usize, &Code)| {
            let (variable, values) =
                (compiled.variables.get(VarId::new(index)), &compiled.values[index]);
            // An open variable with ranges gets a value of the kind that they have.
            let of_ranges = values.first().filter(|_| !compiled.spans[index].is_empty());
            let value = values.get(code.index()).or(of_ranges).cloned();
            (variable.name.clone(), value.unwrap_or_else(|| variable.sort.nth(0)))
        };
        let first: State = first.iter().enumerate().map(value).collect();
        Trace::of_word(Vec::new(), first, alphabet, (0..word.len() as u32).collect(), Vec::new())
    }
}
