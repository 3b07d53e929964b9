//! Finds the fields that some programs need, and what their tests and actions do to each.

mod codes;

use super::encoding::Subject;
use super::representatives::Needs;
use super::{Encoding, FieldId, Update, order};
use crate::arena::{
    ActionId, Arena, AtomId, CellKind, Formula, Leaf, NewValue, Program, RegexView, Rows, Table,
};
use crate::base::{HashMap, HashSet, List, Stop, UnionFind, Work};
use crate::language::VarId;
use crate::logic::Logic;
use crate::state::{Expr, Sort, SortKind, Value, Var};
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
    /// That, with atoms to say from which starts they are not.
    Differences { width: usize },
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

struct Usage<'s, 'l> {
    logic: &'s mut Logic<'l>,
    purpose: Purpose,
    subjects: List<(Subject, Needs)>,
    ids: HashMap<Subject, FieldId>,
    /// Fields between which values are copied share their codes.
    copies: UnionFind,
    atoms: List<(AtomId, FieldId)>,
    seen: HashSet<Formula>,
    changes: List<(ActionId, FieldId, Change)>,
}

impl Encoding {
    pub(crate) fn new(
        logic: &mut Logic<'_>,
        programs: &[Program],
        purpose: Purpose,
    ) -> Work<Result<Self, Refusal>> {
        let (subjects, ids, copies, atoms, seen, changes) = Default::default();
        let usage = Usage { logic, purpose, subjects, ids, copies, atoms, seen, changes };
        // Its work is linear, but for tables, which are bounded.
        match usage.logic.budget().clone().uninterrupted(|| Ok(usage.encoding(programs)))? {
            Ok(encoding) => Ok(Ok(encoding)),
            Err(Failure::Refused(refusal)) => Ok(Err(refusal)),
            Err(Failure::Stopped(stop)) => Err(stop),
        }
    }
}

impl Usage<'_, '_> {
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
        if matches!(self.purpose, Purpose::Ends | Purpose::Differences { .. }) {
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
            self.arena().budget.ticks(actions.len())?;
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
                for name in value.variables() {
                    self.arena().budget.tick()?;
                    let (input, arena) = (self.variable(name), self.logic.arena());
                    // With all its values listed, a member's code is its position.
                    match arena.variables.find(name).is_some_and(|it| arena.is_listed(it)) {
                        true => self.needs(input).has_all_values = true,
                        false => self.needs(input).is_word = true,
                    }
                }
                self.needs(field).is_word = true;
                return Ok(Change::Ready(Update::Computed(value)));
            }
            NewValue::Unknown => return self.table(action, var, field),
        };
        self.copies.unite(field.index(), source.index());
        self.needs(field).is_shuffled = true;
        Ok(Change::Ready(Update::Copy(source)))
    }

    fn table(&mut self, action: ActionId, var: VarId, field: FieldId) -> Result<Change, Failure> {
        let table = self.logic.tests().table(action)?.or_else(|inexact| {
            refuse(format!(
                "`{}` has no shape such as `affine`, and {}",
                self.logic.client().actions()[action.index()],
                inexact.why
            ))
        })?;
        let name = &self.arena().variables.get(var).name;
        let column =
            table.written.iter().position(|written| written == name).expect("it is written");
        let mut stack = vec![&table.rows];
        while let Some(rows) = stack.pop() {
            self.arena().budget.tick()?;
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
        let mut landmarks = vec![(List::new(), List::new()); self.subjects.len()];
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
            self.logic.budget().tick()?;
        }
        for &(atom, field) in &self.atoms {
            landmarks[self.copies.find(field.index())]
                .1
                .extend(self.logic.arena().fact(atom).map(|(_, fact)| fact));
        }
        for index in 0..self.subjects.len() {
            let Subject::Place(var, key) = self.subjects[index].0.clone() else { continue };
            let (values, facts) = &landmarks[self.copies.find(index)];
            self.arena().budget.ticks(facts.len())?;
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
}
