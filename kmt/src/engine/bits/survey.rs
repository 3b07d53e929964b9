//! Finds the fields that some programs need, and what their tests and actions do to each.

use super::encoding::{Field, Subject};
use super::representatives::Needs;
use super::{Bit, Check, Code, Decision, Encoding, FieldId, Update, order};
use crate::arena::{
    ActionId, Arena, AtomId, CellKind, Formula, Leaf, NewValue, Program, RegexView, Rows, Table,
};
use crate::base::{HashMap, HashSet, Stop, UnionFind, Work};
use crate::language::{Fact, VarId};
use crate::logic::Logic;
use crate::state::{Expr, Nat, Sort, SortKind, Value, Var};
use smallvec::smallvec;
use std::sync::Arc;

/// How much of a state the codes must keep.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// What tests can see.
    Traces,
    /// That, and the variables whose last value the actions of a run do not give away.
    LongRuns,
    /// What tests can see, in all states and not only those that pass the first test.
    Starts,
    /// Each value that tests can say, with atoms to say it.
    Ends,
    /// Whether two states are equal, with this many bits for a natural that grows.
    Results { width: usize },
}

/// Why some programs cannot be put in bits, as the end of a sentence.
pub(crate) struct Refusal(pub(crate) String);

enum Failure {
    Refused(Refusal),
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Failure::Stopped(stop)
    }
}

fn refuse<T>(why: String) -> Result<T, Failure> {
    Err(Failure::Refused(Refusal(why)))
}

/// An [`Update`] whose values have no codes yet.
enum Change {
    Ready(Update),
    Constant(Value),
    Table(Arc<Table>, usize),
}

struct Survey<'s, 'l> {
    logic: &'s mut Logic<'l>,
    purpose: Purpose,
    subjects: Vec<(Subject, Needs)>,
    ids: HashMap<Subject, FieldId>,
    /// Fields between which values are copied share their codes.
    copies: UnionFind,
    atoms: Vec<(AtomId, FieldId)>,
    seen: HashSet<Formula>,
    changes: Vec<(ActionId, FieldId, Change)>,
}

impl Encoding {
    pub(crate) fn new(
        logic: &mut Logic<'_>,
        programs: &[Program],
        purpose: Purpose,
    ) -> Work<Result<Self, Refusal>> {
        let (subjects, ids, copies, atoms, seen, changes) = Default::default();
        let survey = Survey { logic, purpose, subjects, ids, copies, atoms, seen, changes };
        // Its work is linear, but for tables, which are bounded.
        match survey.logic.budget().clone().uninterrupted(|| Ok(survey.encoding(programs)))? {
            Ok(encoding) => Ok(Ok(encoding)),
            Err(Failure::Refused(refusal)) => Ok(Err(refusal)),
            Err(Failure::Stopped(stop)) => Err(stop),
        }
    }
}

impl Survey<'_, '_> {
    fn arena(&self) -> &Arena {
        self.logic.arena()
    }

    fn encoding(mut self, programs: &[Program]) -> Result<Encoding, Failure> {
        let (parts, mut actions) = (self.arena().programs.under(programs), Vec::new());
        self.arena().budget.ticks(4 * parts.len())?;
        for &part in &parts {
            match self.arena().programs.view(part) {
                RegexView::Leaf(Leaf::Test(test)) => self.test(test)?,
                RegexView::Leaf(Leaf::Action(action)) => actions.push(action),
                _ => {}
            }
        }
        let mut writers = HashMap::<VarId, Vec<ActionId>>::default();
        for &action in &actions {
            for (var, new) in self.arena().changes(action).writes.clone() {
                writers.entry(var).or_default().push(action);
                self.keep_written(var, &new)?;
            }
        }
        let mut next = 0;
        while let Some((subject, _)) = self.subjects.get(next) {
            self.field_changes(FieldId::new(next), subject.clone(), &actions, &writers)?;
            next += 1;
        }
        if self.purpose == Purpose::Ends {
            self.name_landmarks()?;
        }
        let mut encoding = self.finish(&actions)?;
        order::assign_slots(&mut encoding, self.arena(), &parts, programs, self.purpose)?;
        Ok(encoding)
    }

    fn field(&mut self, subject: Subject) -> FieldId {
        *self.ids.entry(subject).or_insert_with_key(|subject| {
            self.subjects.push((subject.clone(), Needs::default()));
            FieldId::new(self.subjects.len() - 1)
        })
    }

    fn variable(&mut self, name: &Var) -> FieldId {
        let var = self.arena().variables.find(name).expect("its action's footprint declared it");
        self.field(Subject::Place(var, None))
    }

    fn needs(&mut self, field: FieldId) -> &mut Needs {
        &mut self.subjects[field.index()].1
    }

    fn test(&mut self, test: Formula) -> Result<(), Failure> {
        let mut stack = vec![test];
        while let Some(formula) = stack.pop().map(Formula::unsigned) {
            self.arena().budget.ticks(2)?;
            if !self.seen.insert(formula) {
                continue;
            }
            stack.extend(self.arena().formulas.parts(formula).iter().rev());
            let Some(atom) = formula.atom() else { continue };
            let cell = self.arena().cells.start_of(atom).0;
            let field = match (self.arena().cells.kind(cell), self.arena().fact(atom)) {
                (CellKind::Past { argument, .. }, _) => {
                    stack.push(*argument);
                    self.field(Subject::Past(cell))
                }
                (kind, Some((var, fact))) => {
                    let field = self.field(Subject::Place(var, kind.entry().cloned()));
                    self.needs(field).tested(&fact);
                    field
                }
                (_, None) => return refuse("a test has no known shape".into()),
            };
            self.atoms.push((atom, field));
        }
        Ok(())
    }

    /// Makes a field for a write that the purpose cares about, even if no test does.
    fn keep_written(&mut self, var: VarId, new: &NewValue) -> Result<(), Failure> {
        let is_summarized =
            matches!(new, NewValue::Constant(_) | NewValue::Affine { .. } | NewValue::Any);
        if matches!(self.purpose, Purpose::Traces | Purpose::Starts)
            || self.purpose == Purpose::LongRuns && is_summarized
        {
            return Ok(());
        }
        let key = self.written_key(var, new)?;
        self.field(Subject::Place(var, key));
        Ok(())
    }

    fn written_key(&self, var: VarId, new: &NewValue) -> Result<Option<Value>, Failure> {
        let variable = self.arena().variables.get(var);
        match new {
            NewValue::Stored { key: Expr::Const(key), .. } => Ok(Some(key.clone())),
            NewValue::Stored { key: Expr::Var(key), .. } => refuse(format!(
                "`{}` is written under the variable `{key}`, so any of its entries may change",
                variable.name
            )),
            _ if variable.sort.element().is_some() => {
                refuse(format!("`{}`, {}, is written as a whole", variable.name, variable.sort))
            }
            _ => Ok(None),
        }
    }

    fn field_changes(
        &mut self,
        field: FieldId,
        subject: Subject,
        actions: &[ActionId],
        writers: &HashMap<VarId, Vec<ActionId>>,
    ) -> Result<(), Failure> {
        let (var, key) = match subject {
            Subject::Place(var, key) => (var, key),
            Subject::Past(cell) => {
                let &CellKind::Past { argument, .. } = self.arena().cells.kind(cell) else {
                    return Ok(());
                };
                self.arena().budget.ticks(actions.len())?;
                self.changes.extend(
                    actions
                        .iter()
                        .map(|&action| (action, field, Change::Ready(Update::Holds(argument)))),
                );
                return Ok(());
            }
        };
        let variable = self.arena().variables.get(var);
        if variable.sort.kind() == SortKind::Opaque {
            let side = variable.side;
            let opaque = actions.iter().filter(|&&action| {
                side.is_some() && self.logic.arena().changes(action).opaque == side
            });
            self.changes.extend(opaque.map(|&action| (action, field, Change::Ready(Update::Any))));
        }
        for &action in writers.get(&var).into_iter().flatten() {
            self.arena().budget.tick()?;
            let new =
                self.arena().changes(action).new_value(var).cloned().unwrap_or(NewValue::Unknown);
            if self.written_key(var, &new)? == key {
                let change = self.change(action, var, field, new)?;
                self.changes.push((action, field, change));
            }
        }
        Ok(())
    }

    fn change(
        &mut self,
        action: ActionId,
        var: VarId,
        field: FieldId,
        new: NewValue,
    ) -> Result<Change, Failure> {
        let source = match new {
            NewValue::Constant(value) | NewValue::Stored { value: Expr::Const(value), .. } => {
                self.needs(field).values.push(value.clone());
                return Ok(Change::Constant(value));
            }
            NewValue::Copy(source) => self.field(Subject::Place(source, None)),
            NewValue::Stored { value: Expr::Var(source), .. } => self.variable(&source),
            NewValue::Any => {
                self.needs(field).is_shuffled = true;
                return Ok(Change::Ready(Update::Any));
            }
            NewValue::Affine { factor, addend } => {
                self.needs(field).grows = true;
                return Ok(Change::Ready(Update::Affine { factor, addend }));
            }
            NewValue::Computed(value) => {
                let inputs: Vec<_> = value.variables().map(|name| self.variable(name)).collect();
                inputs
                    .into_iter()
                    .chain([field])
                    .for_each(|field| self.needs(field).is_word = true);
                let word =
                    self.arena().variables.get(var).sort.word().expect("its effect was checked");
                return Ok(Change::Ready(Update::Computed(value, word)));
            }
            NewValue::Unknown => return self.table(action, var, field),
        };
        self.copies.unite(field.index(), source.index());
        self.needs(field).is_shuffled = true;
        Ok(Change::Ready(Update::Copy(source)))
    }

    fn table(&mut self, action: ActionId, var: VarId, field: FieldId) -> Result<Change, Failure> {
        let table = self.logic.tests().table(action)?.or_else(|why| {
            refuse(format!(
                "`{}` has no shape such as `affine`, and {why}",
                self.logic.client().actions()[action.index()]
            ))
        })?;
        let name = &self.arena().variables.get(var).name;
        let column =
            table.written.iter().position(|written| written == name).expect("it is written");
        let mut stack = vec![&table.rows];
        while let Some(rows) = stack.pop() {
            self.needs(field).values.extend(rows.value(column).cloned());
            if let Rows::Split(split) = rows {
                let read = self.variable(&split.var);
                self.needs(read).has_all_values = true;
                stack.extend(&split.cases);
            }
        }
        Ok(Change::Table(table.clone(), column))
    }

    /// Gives each field an atom for every constant that it can be given, and for every test of a field
    /// whose value it can get.
    fn name_landmarks(&mut self) -> Result<(), Failure> {
        let mut landmarks = vec![(Vec::new(), Vec::new()); self.subjects.len()];
        for (index, (subject, needs)) in self.subjects.iter().enumerate() {
            let sort = self.sort_of(subject);
            let size =
                sort.size().filter(|&size| !needs.is_word && (needs.has_all_values || size == 2));
            let values = needs
                .values
                .iter()
                .cloned()
                .chain((0..size.unwrap_or(0)).map(|index| sort.nth(index)));
            landmarks[self.copies.find(index)].0.extend(values);
        }
        for &(atom, field) in &self.atoms {
            landmarks[self.copies.find(field.index())]
                .1
                .extend(self.logic.arena().fact(atom).map(|(_, fact)| fact));
        }
        for index in 0..self.subjects.len() {
            let Subject::Place(var, key) = self.subjects[index].0.clone() else { continue };
            let (values, facts) = &landmarks[self.copies.find(index)];
            for test in self.logic.tests().landmarks(var, key, values, facts)? {
                self.test(test)?;
            }
        }
        Ok(())
    }

    fn sort_of(&self, subject: &Subject) -> Sort {
        match subject {
            Subject::Place(var, _) => {
                let sort = self.arena().variables.get(*var).sort;
                sort.element().unwrap_or(sort)
            }
            Subject::Past(_) => Sort(SortKind::Bool),
        }
    }

    fn fields(&mut self) -> Result<Vec<Field>, Failure> {
        let plain = self.arena().first_state();
        for index in 0..self.subjects.len() {
            let mut needs = std::mem::take(&mut self.subjects[index].1);
            if let Subject::Place(var, None) = self.subjects[index].0 {
                needs.plain.extend(plain.value(&self.arena().variables.get(var).name).cloned());
            }
            self.subjects[self.copies.find(index)].1.absorb(needs);
        }
        let mut fields = Vec::<Field>::new();
        for index in 0..self.subjects.len() {
            let (leader, (subject, needs)) = (self.copies.find(index), &self.subjects[index]);
            let (code, width) = match fields.get(leader) {
                Some(leader) => (leader.code.clone(), leader.bits.len()),
                None => needs
                    .code(self.sort_of(subject), self.purpose)
                    .or_else(|why| refuse(why.into()))?,
            };
            self.arena().budget.ticks(needs.values.len() + width)?;
            fields.push(Field {
                subject: subject.clone(),
                code,
                bits: vec![Bit::Fixed(false); width],
            });
        }
        Ok(fields)
    }

    fn finish(&mut self, actions: &[ActionId]) -> Result<Encoding, Failure> {
        let fields = self.fields()?;
        let name = |(subject, &field): (&Subject, _)| match subject {
            Subject::Place(var, None) => {
                Some((self.logic.arena().variables.get(*var).name.clone(), field))
            }
            _ => None,
        };
        let checks = self
            .atoms
            .iter()
            .map(|&(atom, field)| (atom, check(self.arena(), atom, field, &fields[field.index()])));
        let (checks, by_name) = (checks.collect(), self.ids.iter().filter_map(name).collect());
        let updates = actions.iter().map(|&action| (action, Vec::new())).collect();
        let mut written: Vec<_> = self.changes.iter().map(|change| change.1).collect();
        written.dedup();
        let mut encoding = Encoding {
            fields,
            checks,
            updates,
            written,
            by_name,
            keeps_all_writes: self.purpose != Purpose::Traces,
            plain: Vec::new(),
        };
        for (action, field, change) in std::mem::take(&mut self.changes) {
            let update = match change {
                Change::Ready(update) => update,
                Change::Constant(value) => Update::Constant(encoding.field(field).encode(&value)),
                Change::Table(table, column) => {
                    Update::Decided(self.decision(&encoding, field, &table.rows, column)?)
                }
            };
            encoding.updates.entry(action).or_default().push((field, update));
        }
        Ok(encoding)
    }

    fn decision(
        &self,
        encoding: &Encoding,
        field: FieldId,
        rows: &Rows,
        column: usize,
    ) -> Result<Decision, Failure> {
        let code_of = |field, value: &Value| {
            Nat::from_bits(encoding.field(field).encode(value).into_iter()).to_u64()
        };
        let Rows::Split(split) = rows else {
            return match rows.value(column).map(|value| code_of(field, value)) {
                None => Ok(Decision::Unchanged),
                Some(Some(code)) => Ok(Decision::Code(code)),
                Some(None) => refuse("an action with no shape assigns a number above 2^64".into()),
            };
        };
        let read = encoding.named(&split.var);
        let sort = self.sort_of(&encoding.field(read).subject);
        let mut cases: Vec<_> = split.cases.iter().map(|_| Decision::Unchanged).collect();
        for (rank, case) in split.cases.iter().enumerate() {
            let code = code_of(read, &sort.ranked(rank as u64)).unwrap_or(0);
            cases[code as usize] = self.decision(encoding, field, case, column)?;
        }
        Ok(Decision::Split(read, cases))
    }
}

fn check(arena: &Arena, atom: AtomId, id: FieldId, field: &Field) -> Check {
    let (low, high) = match arena.fact(atom).map(|(_, fact)| fact) {
        Some(Fact::Bit(_, _, index)) => return Check::Bit(id, index as usize),
        Some(Fact::Equals(_, value)) => (value.clone(), Some(value)),
        Some(Fact::Above(_, bound)) => {
            (Value::of_integer(bound + 1).expect("an atom has values"), None)
        }
        Some(Fact::Within(_, interval)) => {
            (interval.ends()[0].clone(), Some(interval.ends()[1].clone()))
        }
        Some(Fact::Compares(_)) | None => return Check::Bit(id, 0),
    };
    let number = |value: &Value| value.to_integer().unwrap_or(0);
    let ranges = match &field.code {
        Code::Listed(values) => {
            let end =
                high.map_or(values.len(), |high| values.partition_point(|value| *value <= high));
            smallvec![(values.partition_point(|value| *value < low) as u128, end as u128 - 1)]
        }
        Code::Saturating => {
            smallvec![(number(&low) as u128, high.map_or(u128::MAX, |high| number(&high) as u128))]
        }
        Code::Word(word) => {
            let all = (1 << word.bits) - 1;
            let [low, high] =
                [number(&low), high.map_or(all >> u32::from(word.is_signed), |high| number(&high))]
                    .map(|end| (end & all) as u128);
            // The codes of negative numbers come last.
            if low <= high {
                smallvec![(low, high)]
            } else {
                smallvec![(0, high), (low, all as u128)]
            }
        }
    };
    Check::Codes(id, ranges)
}
