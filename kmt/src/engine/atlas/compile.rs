//! From terms to instructions and conditions.

use super::{Atlas, Border, Code, Condition, ConditionId, Instruction, Label};
use crate::arena::{Audit, Changes, NewValue, Samples, Table};
use crate::base::{Budget, HashMap, List, Stop, Work};
use crate::language::{
    Address, AnyPrimitive, AnyTerm, AnyTheory, KeptPrimitive, KeptTerm, Layer, ShapeKind, VarId,
};
use crate::state::Value;
use kmt_syntax::deep;

/// A shared part is compiled for each thing that follows it, up to this many.
const MOST_COPIES: usize = 4;
/// A sum with this many parts that begin by testing one variable becomes a switch.
const SWITCH_AT: usize = 4;

enum Unfit {
    Refused,
    Stopped(Stop),
}

impl From<Stop> for Unfit {
    fn from(stop: Stop) -> Self {
        Unfit::Stopped(stop)
    }
}

type Compiled<T> = Result<T, Unfit>;

fn unless_refused<T>(compiled: Compiled<T>) -> Work<Option<T>> {
    match compiled {
        Ok(result) => Ok(Some(result)),
        Err(Unfit::Refused) => Ok(None),
        Err(Unfit::Stopped(stop)) => Err(stop),
    }
}

/// The conditions of some tests, each made once.
#[derive(Default)]
struct Conditions {
    all: List<Condition>,
    /// The term is kept so that its address stays its own.
    known: HashMap<Address, (KeptTerm, ConditionId)>,
}

/// What a test that compares a variable with a value comes to.
type Naming<'a> = dyn FnMut(&dyn AnyPrimitive, Value) -> Compiled<Condition> + 'a;

impl Conditions {
    fn of(
        &mut self,
        test: &dyn AnyTerm,
        name: &mut Naming<'_>,
        budget: &Budget,
    ) -> Compiled<ConditionId> {
        let address = test.shared_address();
        if let Some((_, known)) = address.and_then(|address| self.known.get(&address)) {
            return Ok(*known);
        }
        budget.tick()?;
        let mut parts = |count| {
            (0..count)
                .map(|index| deep(|| self.of(test.part(index), name, budget)))
                .collect::<Compiled<_>>()
        };
        let condition = match test.layer() {
            Layer::Zero => Condition::Any(List::new()),
            Layer::One => Condition::All(List::new()),
            Layer::Sum(count) => Condition::Any(parts(count)?),
            Layer::Seq(count) => Condition::All(parts(count)?),
            Layer::Not(inner) => Condition::Not(deep(|| self.of(inner, name, budget))?),
            Layer::Primitive(primitive) => match primitive.shape_kind() {
                ShapeKind::Equals(equality) if equality.place.key.is_none() => {
                    name(primitive, equality.value)?
                }
                ShapeKind::Declared(condition) => {
                    name(primitive, condition.as_equality().ok_or(Unfit::Refused)?)?
                }
                _ => return Err(Unfit::Refused),
            },
            Layer::Star(_) => return Err(Unfit::Refused),
        };
        let id = ConditionId::new(self.all.len());
        self.all.push(condition);
        self.known.extend(address.map(|address| (address, (test.keep(), id))));
        Ok(id)
    }
}

struct Compiler<'a> {
    atlas: Atlas,
    conditions: Conditions,
    actions: HashMap<KeptPrimitive, u32>,
    /// For each action in the alphabet.
    changes: List<Changes>,
    /// For each shared part, what follows each copy and where that copy begins.
    copies: HashMap<Address, List<(Label, Label)>>,
    budget: &'a Budget,
}

impl Atlas {
    /// The atlas of the parts in sequence, unless they have a primitive of another kind.
    pub(crate) fn new(parts: &[&dyn AnyTerm], budget: &Budget) -> Work<Option<Atlas>> {
        let (atlas, conditions, actions, changes, copies) = Default::default();
        let mut compiler = Compiler { atlas, conditions, actions, changes, copies, budget };
        let stop = compiler.emit(Instruction::Stop);
        let entry = parts.iter().try_rfold(stop, |then, part| compiler.term(*part, then));
        let audit = |entry| {
            compiler.atlas.audit(parts[0].theory(), &compiler.changes, budget).map(|()| entry)
        };
        let Some(entry) = unless_refused(entry.and_then(audit))? else {
            return Ok(None);
        };
        let mut atlas =
            Atlas { entry: Some(entry), conditions: compiler.conditions.all, ..compiler.atlas };
        atlas.values.pad_to(atlas.variables.iter().len(), List::new());
        for (index, (variable, values)) in
            atlas.variables.iter().zip(atlas.values.iter_mut()).enumerate()
        {
            let is_named =
                |value: &Value| atlas.codes.contains_key(&(VarId::new(index), value.clone()));
            values.extend(variable.sort.unnamed(0, is_named).next());
        }
        Ok(Some(atlas))
    }

    /// The tests in sequence, unless they are about other variables or in another way.
    pub(crate) fn border(&self, tests: &[&dyn AnyTerm], budget: &Budget) -> Work<Option<Border>> {
        let mut name = |test: &dyn AnyPrimitive, value| {
            let [mention] = &test.variables().mentions[..] else { return Err(Unfit::Refused) };
            let var = self.variables.find(&mention.var).ok_or(Unfit::Refused)?;
            let variable = self.variables.get(var);
            if mention.clash(variable.sort, variable.side).is_some() {
                return Err(Unfit::Refused);
            }
            Ok(self
                .codes
                .get(&(var, value))
                .map_or(Condition::IsForeign(var), |&code| Condition::Is(var, code)))
        };
        let mut conditions = Conditions::default();
        let parts = unless_refused(
            tests.iter().map(|&test| conditions.of(test, &mut name, budget)).collect(),
        )?;
        Ok(parts.map(|parts| {
            conditions.all.push(Condition::All(parts));
            Border(conditions.all)
        }))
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
        self.atlas.instructions.push(instruction);
        Label::new(self.atlas.instructions.len() - 1)
    }

    fn fork(&mut self, targets: impl IntoIterator<Item = Label>) -> Instruction {
        let start = self.atlas.targets.len() as u32;
        self.atlas.targets.extend(targets);
        Instruction::Fork(start..self.atlas.targets.len() as u32)
    }

    fn term(&mut self, term: &dyn AnyTerm, then: Label) -> Compiled<Label> {
        self.budget.tick()?;
        if term.is_test() {
            let mut name = |test: &dyn AnyPrimitive, value| {
                let var = self.atlas.declare(test)?;
                Ok(Condition::Is(var, self.atlas.code(var, value)?))
            };
            let condition = self.conditions.of(term, &mut name, self.budget)?;
            return Ok(self.emit(Instruction::Require(condition, then)));
        } else if let Layer::Primitive(action) = term.layer() {
            let letter = self.letter(action)?;
            return Ok(self.emit(Instruction::Act(letter, then)));
        }
        let address = term.shared_address();
        let copies =
            address.and_then(|address| self.copies.get(&address)).map_or(&[][..], |copies| copies);
        if let Some(&(_, known)) = copies.iter().find(|copy| copy.0 == then) {
            return Ok(known);
        } else if copies.len() == MOST_COPIES {
            return Err(Unfit::Refused);
        }
        let label = deep(|| match term.layer() {
            Layer::Seq(count) => {
                (0..count).try_rfold(then, |then, index| self.term(term.part(index), then))
            }
            Layer::Sum(count) => {
                let parts = (0..count)
                    .map(|index| self.term(term.part(index), then))
                    .collect::<Compiled<_>>()?;
                Ok(self.choice(parts))
            }
            Layer::Star(body) => {
                let head = self.emit(Instruction::Stop);
                let body = self.term(body, head)?;
                self.atlas.instructions[head.index()] = self.fork([then, body]);
                Ok(head)
            }
            _ => Err(Unfit::Refused),
        })?;
        address
            .into_iter()
            .for_each(|address| self.copies.entry(address).or_default().push((then, label)));
        Ok(label)
    }

    fn choice(&mut self, mut parts: Vec<Label>) -> Label {
        let case = |part: &Label| match self.atlas.instructions[part.index()] {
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
                let start = self.atlas.cases.len() as u32;
                self.atlas.cases.extend(cases);
                parts.push(
                    self.emit(Instruction::Switch(var, start..self.atlas.cases.len() as u32)),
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
        let changes = Changes::of(&mut self.atlas.variables, action).map_err(|_| Unfit::Refused)?;
        let assigned = |(var, new): &(VarId, NewValue)| match new {
            NewValue::Constant(value) => Ok((*var, self.atlas.code(*var, value.clone())?)),
            _ => Err(Unfit::Refused),
        };
        let writes = changes.writes.iter().map(assigned).collect::<Compiled<_>>()?;
        if changes.chooses() {
            return Err(Unfit::Refused);
        }
        self.changes.push(changes);
        let letter = self.atlas.alphabet.len() as u32;
        self.atlas.writes.push(writes);
        self.atlas.alphabet.push(action.keep());
        self.actions.insert(action.keep(), letter);
        Ok(letter)
    }
}
