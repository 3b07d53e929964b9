//! From terms to instructions.

use super::classes::{Rank, Span, first_matches};
use super::conditions::{Claim, Conditions};
use super::{Code, CompiledTerm, Condition, ConditionId, Instruction, Label};
use crate::arena::{Audit, Changes, NewValue, Samples, Table};
use crate::base::{Budget, HashMap, List, Stop, Work};
use crate::language::{
    Address, AnyPrimitive, AnyTerm, AnyTheory, Conditional, Factors, KeptPrimitive, Layer, VarId,
};
use crate::state::Value;
use kmt_syntax::deep;
use smallvec::SmallVec;

type Copies = SmallVec<[(Label, Option<Label>); 2]>;

/// A sum with this many parts that begin by testing one variable becomes a switch.
const SWITCH_AT: usize = 4;

/// A chain of this many `if`s is read as a table.
const LOOKUP_AT: usize = 4;

pub(super) enum Unfit {
    Refused,
    Stopped(Stop),
}

impl From<Stop> for Unfit {
    fn from(stop: Stop) -> Self {
        Unfit::Stopped(stop)
    }
}

pub(super) type Compiled<T> = Result<T, Unfit>;

pub(super) fn unless_refused<T>(compiled: Compiled<T>) -> Work<Option<T>> {
    match compiled {
        Ok(result) => Ok(Some(result)),
        Err(Unfit::Refused) => Ok(None),
        Err(Unfit::Stopped(stop)) => Err(stop),
    }
}

struct Compiler<'a> {
    compiled: CompiledTerm,
    conditions: Conditions,
    actions: HashMap<KeptPrimitive, u32>,
    /// For each action in the alphabet.
    changes: List<Changes>,
    /// For each shared part from some factor on, what follows each copy and where that copy begins. One
    /// that is the tail of a chain has no beginning of its own.
    copies: HashMap<(Address, usize), Copies>,
    /// For each variable, the ranks at which a test of a range changes its value.
    cuts: List<List<Rank>>,
    budget: &'a Budget,
}

impl CompiledTerm {
    /// A shared part is compiled for each thing that follows it, up to this many.
    pub(crate) const MOST_COPIES: usize = 4;

    /// That of the parts in sequence, unless they have a primitive of another kind.
    pub(crate) fn new(parts: &[&dyn AnyTerm], budget: &Budget) -> Work<Option<CompiledTerm>> {
        let (compiled, conditions, actions, changes, copies, cuts) = Default::default();
        let mut compiler =
            Compiler { compiled, conditions, actions, changes, copies, cuts, budget };
        let stop = compiler.emit(Instruction::Stop);
        let entry = parts.iter().try_rfold(stop, |then, part| compiler.term(*part, then));
        let audit = |entry| {
            compiler.compiled.audit(parts[0].theory(), &compiler.changes, budget).map(|()| entry)
        };
        let Some(entry) = unless_refused(entry.and_then(audit))? else {
            return Ok(None);
        };
        let mut compiled = CompiledTerm {
            entry: Some(entry),
            conditions: compiler.conditions.all,
            ..compiler.compiled
        };
        let count = compiled.variables.iter().len();
        compiled.values.pad_to(count, List::new());
        compiled.spans.pad_to(count, List::new());
        compiler.cuts.pad_to(count, List::new());
        for (index, cuts) in compiler.cuts.into_iter().enumerate() {
            compiled.complete(VarId::new(index), cuts, budget)?;
        }
        Ok(Some(compiled))
    }

    /// The one variable that a test reads.
    fn declare(&mut self, test: &dyn AnyPrimitive) -> Compiled<VarId> {
        let [mention] = &test.variables().mentions[..] else { return Err(Unfit::Refused) };
        self.variables.declare(mention).map_err(|_| Unfit::Refused)
    }

    /// Refuses a theory that the full engine will find fault with.
    fn audit(&self, theory: &dyn AnyTheory, changes: &[Changes], budget: &Budget) -> Compiled<()> {
        let mut samples = None;
        for (action, changes) in
            self.alphabet.iter().zip(changes).filter(|it| !it.0.keeps_footprint())
        {
            let samples = samples.get_or_insert_with(|| Samples::new(theory, self.alphabet.iter()));
            let mut audit = Audit { variables: &self.variables, samples, budget };
            match audit.action(&**action, changes, || Table::of(action, budget)) {
                Err(Stop::Error(_)) => return Err(Unfit::Refused),
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn code(&mut self, var: VarId, value: Value) -> Compiled<Code> {
        if !self.variables.get(var).sort.contains(&value) {
            return Err(Unfit::Refused);
        }
        self.values.pad_to(var.index() + 1, List::new());
        let values = &mut self.values[var.index()];
        Ok(*self.codes.entry((var, value)).or_insert_with_key(|(_, value)| {
            values.push(value.clone());
            Code::new(values.len() - 1)
        }))
    }
}

impl Compiler<'_> {
    fn emit(&mut self, instruction: Instruction) -> Label {
        self.compiled.instructions.push(instruction);
        Label::new(self.compiled.instructions.len() - 1)
    }

    fn fork(&mut self, targets: impl IntoIterator<Item = Label>) -> Instruction {
        let start = self.compiled.targets.len() as u32;
        self.compiled.targets.extend(targets);
        Instruction::Fork(start..self.compiled.targets.len() as u32)
    }

    fn term(&mut self, term: &dyn AnyTerm, then: Label) -> Compiled<Label> {
        self.budget.tick()?;
        if term.is_test() {
            let condition = self.condition(term)?;
            return Ok(self.emit(Instruction::Require(condition, then)));
        } else if let Layer::Primitive(action) = term.layer() {
            let letter = self.letter(action)?;
            return Ok(self.emit(Instruction::Act(letter, then)));
        }
        self.once(term.shared_address().map(|address| (address, 0)), then, |this| {
            match term.layer() {
                Layer::Seq(_) => term.parts().try_rfold(then, |then, part| this.term(part, then)),
                Layer::Sum(_)
                    if Conditional::may_start_chain(term, LOOKUP_AT)
                        && let Some(first) = Conditional::of(term) =>
                {
                    this.chain(first, then)
                }
                Layer::Sum(_) => {
                    let parts =
                        term.parts().map(|part| this.term(part, then)).collect::<Compiled<_>>()?;
                    Ok(this.choice(parts))
                }
                Layer::Star(body) => {
                    let head = this.emit(Instruction::Stop);
                    let body = this.term(body, head)?;
                    this.compiled.instructions[head.index()] = this.fork([then, body]);
                    Ok(head)
                }
                _ => Err(Unfit::Refused),
            }
        })
    }

    /// Compiles a part, unless it is shared and has been compiled for what follows it here.
    fn once(
        &mut self,
        shared: Option<(Address, usize)>,
        then: Label,
        compile: impl FnOnce(&mut Self) -> Compiled<Label>,
    ) -> Compiled<Label> {
        let Some(key) = shared else { return deep(|| compile(self)) };
        let copies = self.copies.entry(key).or_default();
        let position = copies.iter().position(|copy| copy.0 == then).unwrap_or(copies.len());
        match copies.get(position) {
            Some(&(_, Some(known))) => return Ok(known),
            Some(_) => {}
            None if position == CompiledTerm::MOST_COPIES => return Err(Unfit::Refused),
            None => copies.push((then, None)),
        }
        let label = deep(|| compile(self))?;
        self.copies.entry(key).or_default()[position].1 = Some(label);
        Ok(label)
    }

    fn condition(&mut self, test: &dyn AnyTerm) -> Compiled<ConditionId> {
        let mut name = |test: &dyn AnyPrimitive, claim| {
            let var = self.compiled.declare(test)?;
            Ok(match claim {
                Claim::Is(value) => Condition::Is(var, self.compiled.code(var, value)?),
                Claim::Within(spans) => {
                    cut(&mut self.cuts, var, spans.iter().flat_map(|span| span.cuts()));
                    Condition::Within(var, spans)
                }
            })
        };
        self.conditions.of(test, &mut name, self.budget)
    }

    fn sequence(&mut self, factors: Factors<'_>, then: Label) -> Compiled<Label> {
        let parts: SmallVec<[_; 4]> = factors.iter().collect();
        let shared = factors.shared_address();
        self.once(shared, then, |this| {
            parts.iter().try_rfold(then, |then, &part| this.term(part, then))
        })
    }

    /// Neighbouring rules that test ranges of one variable become one lookup.
    fn chain(&mut self, first: Conditional<'_>, then: Label) -> Compiled<Label> {
        let is_new_copy = |tail| {
            let copies = self.copies.entry((tail, 0)).or_default();
            let is_new = copies.len() < CompiledTerm::MOST_COPIES
                && copies.iter().all(|copy| copy.0 != then);
            copies.extend(is_new.then_some((then, None)));
            is_new
        };
        let links: List<_> = first.chain(is_new_copy).collect();
        let mut rest = self.sequence(links[links.len() - 1].otherwise, then)?;
        // The rules so far, the last first.
        let (mut looked_up, mut rules) = (None, List::new());
        for link in links.iter().rev() {
            self.budget.tick()?;
            let (body, ranges) = (self.sequence(link.then, then)?, self.ranges(link.guard)?);
            let var = ranges.as_ref().map(|ranges| ranges.0);
            if let Some(other) =
                std::mem::replace(&mut looked_up, var).filter(|&it| Some(it) != var)
            {
                rest = self.lookup(other, std::mem::take(&mut rules), rest)?;
            }
            if let Some((_, spans)) = ranges {
                rules.extend(spans.into_iter().map(|span| (span, body)));
                continue;
            }
            let guard = self.condition(link.guard)?;
            let branches = [(guard, body), (self.conditions.push(Condition::Not(guard)), rest)];
            let branches = branches.map(|(test, then)| self.emit(Instruction::Require(test, then)));
            let fork = self.fork(branches);
            rest = self.emit(fork);
        }
        looked_up.map_or(Ok(rest), |var| self.lookup(var, rules, rest))
    }

    /// If the test is a primitive about ranks: its variable, and where it holds.
    fn ranges(&mut self, test: &dyn AnyTerm) -> Compiled<Option<(VarId, List<Span>)>> {
        let Layer::Primitive(test) = test.layer() else { return Ok(None) };
        let (claim, var) = (Claim::of(test).ok_or(Unfit::Refused)?, self.compiled.declare(test)?);
        Ok(claim.into_spans(self.compiled.variables.get(var).sort).map(|spans| (var, spans)))
    }

    fn lookup(
        &mut self,
        var: VarId,
        mut last_first: List<(Span, Label)>,
        otherwise: Label,
    ) -> Compiled<Label> {
        last_first.reverse();
        let (matches, start) = (
            first_matches(&last_first, otherwise, self.budget)?,
            self.compiled.matches.len() as u32,
        );
        cut(&mut self.cuts, var, matches.iter().map(|found| found.0));
        self.compiled.matches.extend(matches);
        Ok(self.emit(Instruction::Lookup(
            var,
            start..self.compiled.matches.len() as u32,
            otherwise,
        )))
    }

    fn choice(&mut self, mut parts: Vec<Label>) -> Label {
        let case = |part: &Label| match self.compiled.instructions[part.index()] {
            Instruction::Require(condition, then) => match self.conditions.all[condition.index()] {
                Condition::Is(var, code) => Some((var, (code, then))),
                _ => None,
            },
            _ => None,
        };
        if let Some((var, _)) = parts.iter().rev().find_map(case) {
            let case = |part: &Label| case(part).filter(|case| case.0 == var).map(|case| case.1);
            let mut cases: Vec<_> = parts.iter().filter_map(case).collect();
            if cases.len() >= SWITCH_AT {
                parts.retain(|part| case(part).is_none());
                cases.sort_unstable();
                let start = self.compiled.cases.len() as u32;
                self.compiled.cases.extend(cases);
                parts.push(
                    self.emit(Instruction::Switch(var, start..self.compiled.cases.len() as u32)),
                );
            }
        }
        if let [only] = parts[..] {
            return only;
        }
        let fork = self.fork(parts);
        self.emit(fork)
    }

    fn letter(&mut self, action: &dyn AnyPrimitive) -> Compiled<u32> {
        if let Some(&known) = self.actions.get(action) {
            return Ok(known);
        }
        let changes =
            Changes::of(&mut self.compiled.variables, action).map_err(|_| Unfit::Refused)?;
        let assigned = |(var, new): &(VarId, NewValue)| match new {
            NewValue::Constant(value) => Ok((*var, self.compiled.code(*var, value.clone())?)),
            _ => Err(Unfit::Refused),
        };
        let writes = changes.writes.iter().map(assigned).collect::<Compiled<_>>()?;
        if changes.chooses() {
            return Err(Unfit::Refused);
        }
        self.changes.push(changes);
        let letter = self.compiled.alphabet.len() as u32;
        self.compiled.writes.push(writes);
        self.compiled.alphabet.push(action.keep());
        self.actions.insert(action.keep(), letter);
        Ok(letter)
    }
}

/// Notes that `var` is tested against ranges, which change at these ranks.
fn cut(cuts: &mut List<List<Rank>>, var: VarId, ranks: impl Iterator<Item = Rank>) {
    cuts.pad_to(var.index() + 1, List::new());
    cuts[var.index()].extend(ranks.chain([0]));
}
