//! A set of states over bits as a diagram over cells, which can be printed.

use super::encoding::{Field, Subject};
use super::{Bdd, BddVar, Bit, Check, Code, FieldId, Role, Walker};
use crate::arena::{CellId, Formula, KeyRange};
use crate::base::{HashMap, Work};
use crate::logic::{Diagram, Logic};
use crate::state::Value;
use kmt_syntax::deep;
use std::collections::{BTreeMap, BTreeSet};

/// The diagram of `states`, or `None` if they tell apart values that no atom does.
pub(crate) fn diagram_of(
    walker: &mut Walker,
    logic: &mut Logic<'_>,
    states: Bdd,
) -> Work<Option<Diagram>> {
    let encoding = walker.encoding().clone();
    let mut owners = vec![(0, 0); encoding.plain.len()];
    for (position, field) in encoding.fields.iter().enumerate() {
        for (index, bit) in field.bits.iter().enumerate() {
            if let Bit::Slot(slot) = bit {
                owners[slot.index()] = (position, index);
            }
        }
    }
    let mut tested = vec![BTreeSet::new(); encoding.fields.len()];
    for (&atom, Check::Bit(field, _) | Check::Codes(field, _)) in &encoding.checks {
        let cells = &logic.arena().cells;
        tested[field.index()].insert((cells.start_of(atom).1, cells.end_of(atom)));
    }
    Reader {
        walker,
        logic,
        fields: &encoding.fields,
        tested: &tested,
        owners,
        known: HashMap::default(),
    }
    .diagram(states)
}

struct Reader<'r, 'l> {
    walker: &'r mut Walker,
    logic: &'r mut Logic<'l>,
    fields: &'r [Field],
    /// For each field, the keys of the atoms that its codes respect.
    tested: &'r [BTreeSet<KeyRange>],
    /// For each slot, its field and its bit there.
    owners: Vec<(usize, usize)>,
    known: HashMap<Bdd, Diagram>,
}

impl Reader<'_, '_> {
    fn diagram(&mut self, states: Bdd) -> Work<Option<Diagram>> {
        if states == Bdd::TRUE || states == Bdd::FALSE {
            return Ok(Some(Diagram::TRUE.negated_if(states == Bdd::FALSE)));
        } else if let Some(&known) = self.known.get(&states) {
            return Ok(Some(known));
        }
        self.logic.budget().tick()?;
        let top = self.walker.bdds().top(states);
        debug_assert_eq!(top.role(), Role::Now);
        let (position, index) = self.owners[top.slot().index()];
        let cases = match (&self.fields[position].subject, &self.fields[position].code) {
            (&Subject::Place(var, _), Code::Word(_)) => match self.logic.arena_mut().bits(var) {
                Ok(bits) => self.flag(bits[index], states)?,
                Err(_) => None,
            },
            (&Subject::Past(cell), _) => match self.logic.arena().cells.atom_from(cell, 1) {
                Some(atom) => self.flag(Formula::of_atom(atom), states)?,
                None => None,
            },
            (Subject::Place(var, key), Code::Listed(values)) => self.classes(
                position,
                self.logic.arena().cells.at(*var, key.clone()),
                values,
                states,
            )?,
            (_, Code::Saturating) => None,
        };
        let Some(cases) = cases else { return Ok(None) };
        let mut parts = Vec::with_capacity(cases.len());
        for (condition, child) in cases {
            let Some(child) = deep(|| self.diagram(child))? else { return Ok(None) };
            parts.push(self.logic.diagrams().and(condition, child)?);
        }
        let diagram = self.logic.diagrams().or_all(&mut parts)?;
        self.known.insert(states, diagram);
        Ok(Some(diagram))
    }

    fn flag(&mut self, atom: Formula, states: Bdd) -> Work<Option<Vec<(Diagram, Bdd)>>> {
        let (is_set, [low, high]) =
            (self.logic.diagram(atom)?, self.walker.bdds().children(states));
        Ok(Some(vec![(!is_set, low), (is_set, high)]))
    }

    /// For each class that the cell's atoms make, what the set asks of the other fields.
    fn classes(
        &mut self,
        position: usize,
        cell: Option<CellId>,
        values: &[Value],
        states: Bdd,
    ) -> Work<Option<Vec<(Diagram, Bdd)>>> {
        let (field, tested) = (&self.fields[position], &self.tested[position]);
        let is_ordered = tested.iter().any(|&(from, end)| end != from.checked_add(1));
        let cuts = Vec::from_iter(BTreeSet::from_iter(
            tested.iter().flat_map(|&(from, end)| [Some(from), end]).flatten(),
        ));
        // A class is the number of cuts at or below its keys. The values that no atom names come last.
        let mut classes = BTreeMap::<usize, Bdd>::new();
        for value in values {
            let literals = field
                .slots()
                .zip(field.encode(value))
                .map(|(slot, bit)| (BddVar::of(slot, Role::Now), bit));
            let child = self.walker.relations.cofactor(
                FieldId::new(position),
                states,
                literals.collect(),
            )?;
            let key = cell.map(|cell| self.logic.arena().cells.key_of(cell, value));
            let key = key.filter(|&key| is_ordered || tested.contains(&(key, key.checked_add(1))));
            let class = key.map_or(usize::MAX, |key| cuts.partition_point(|&cut| cut <= key));
            if *classes.entry(class).or_insert(child) != child {
                return Ok(None);
            }
        }
        let last = classes.pop_last().map(|(_, child)| child);
        let mut cases = Vec::with_capacity(classes.len() + 1);
        for (cell, (class, child)) in classes.into_iter().filter_map(|class| Some((cell?, class))) {
            let from = class.checked_sub(1).map_or(0, |below| cuts[below]);
            cases.push((self.logic.tests().keys(cell, (from, cuts.get(class).copied())), child));
        }
        let earlier =
            self.logic.diagrams().or_all(&mut Vec::from_iter(cases.iter().map(|case| case.0)))?;
        cases.extend(last.map(|child| (!earlier, child)));
        Ok(Some(cases))
    }
}
