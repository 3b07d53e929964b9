//! A set of states over bits as a diagram over cells, which can be printed.

use super::encoding::{Field, Subject};
use super::{Bdd, BddVar, Bit, Check, Code, FieldId, Role, Traversal};
use crate::arena::circuit::Gates;
use crate::arena::{CellId, Cells, Formula, Key, KeyRange};
use crate::base::{HashMap, Work};
use crate::base::{OrderedMap, OrderedSet, distinct};
use crate::language::{Fact, VarId};
use crate::logic::{Diagram, Logic};
use crate::state::Value;
use kmt_syntax::deep;

/// The diagram of `states`, or `None` if they tell apart values that no atom does.
pub(crate) fn diagram_of(
    traversal: &mut Traversal,
    logic: &mut Logic<'_>,
    states: Bdd,
) -> Work<Option<Diagram>> {
    let encoding = traversal.encoding().clone();
    let mut owners = vec![(0, 0); encoding.plain.len()];
    for (position, field) in encoding.fields.iter().enumerate() {
        for (index, bit) in field.bits.iter().enumerate() {
            if let Bit::Slot(slot) = bit {
                owners[slot.index()] = (position, index);
            }
        }
    }
    let mut tested = vec![OrderedSet::new(); encoding.fields.len()];
    for (&atom, Check::Bit(field, _) | Check::Codes(field, _)) in encoding.checks.iter() {
        let cells = &logic.arena().cells;
        tested[field.index()].insert((cells.start_of(atom).1, cells.end_of(atom)));
    }
    Reader {
        traversal,
        logic,
        fields: &encoding.fields,
        tested: &Vec::from_iter(tested.into_iter().map(Tested::new)),
        owners,
        known: HashMap::default(),
    }
    .diagram(states)
}

struct Reader<'r, 'l> {
    traversal: &'r mut Traversal,
    logic: &'r mut Logic<'l>,
    fields: &'r [Field],
    tested: &'r [Tested],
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
        let top = self.traversal.bdds().top(states);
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
            (&Subject::Place(var, _), Code::Saturating) => {
                self.intervals(FieldId::new(position), var, states)?
            }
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
            (self.logic.diagram(atom)?, self.traversal.bdds().children(states));
        Ok(Some(vec![(!is_set, low), (is_set, high)]))
    }

    /// For each interval of a natural in which the set asks the same of the other fields, what that is.
    /// The last one has no end, since the greatest code stands for all from there on.
    fn intervals(
        &mut self,
        field: FieldId,
        var: VarId,
        states: Bdd,
    ) -> Work<Option<Vec<(Diagram, Bdd)>>> {
        let wires = self.traversal.relations.wires(field, Role::Now);
        let (mut starts, mut blocks) =
            (Vec::<(u64, Bdd)>::new(), vec![(Some(0), wires.len(), Bdd::TRUE)]);
        while let Some((least, free, block)) = blocks.pop() {
            self.logic.budget().tick()?;
            let part = self.traversal.bdds().and(states, block)?;
            let child = self.traversal.relations.forget(&[field], Role::Now, part)?;
            if self.traversal.bdds().and(child, block)? != part {
                let half = 2_u64.checked_pow(free as u32 - 1);
                for (least, wire) in [
                    (least.zip(half).map(|(a, b)| a + b), wires[free - 1]),
                    (least, !wires[free - 1]),
                ] {
                    blocks.push((least, free - 1, self.traversal.bdds().and(block, wire)?));
                }
            } else if starts.last().is_none_or(|last| last.1 != child) {
                // The test is `x > least - 1`, and a constant is below 2^63.
                let Some(least) = least.filter(|&least| least <= 1 << 63) else { return Ok(None) };
                starts.push((least, child));
            }
        }
        let (name, mut cases, mut later) =
            (self.logic.arena().variables.get(var).name.clone(), Vec::new(), Diagram::FALSE);
        for (least, child) in starts.into_iter().rev() {
            let fact = Fact::Above(name.clone(), i128::from(least) - 1);
            let onwards =
                if least == 0 { Formula::TRUE } else { self.logic.arena_mut().say(var, fact)? };
            let onwards = self.logic.diagram(onwards)?;
            cases.push((self.logic.diagrams().and(onwards, !later)?, child));
            later = onwards;
        }
        Ok(Some(cases))
    }

    /// For each class that the cell's atoms make, what the set asks of the other fields.
    fn classes(
        &mut self,
        position: usize,
        cell: Option<CellId>,
        values: &[Value],
        states: Bdd,
    ) -> Work<Option<Vec<(Diagram, Bdd)>>> {
        let children = self.cofactors_by_class(position, cell, values, states)?;
        children.map(|children| self.cases_of_classes(cell, children)).transpose()
    }

    /// `None` if the set tells apart two values of one class. The values of no class come first.
    fn cofactors_by_class(
        &mut self,
        position: usize,
        cell: Option<CellId>,
        values: &[Value],
        states: Bdd,
    ) -> Work<Option<OrderedMap<Option<KeyRange>, Bdd>>> {
        let (field, tested) = (&self.fields[position], &self.tested[position]);
        self.logic.budget().ticks(values.len())?;
        let mut children = OrderedMap::<Option<KeyRange>, Bdd>::new();
        for value in values {
            let slots = field.slots().map(|slot| BddVar::of(slot, Role::Now));
            let literals = slots.zip(field.encode(value)).collect();
            let child =
                self.traversal.relations.cofactor(FieldId::new(position), states, literals)?;
            let class = cell.and_then(|cell| tested.class(&self.logic.arena().cells, cell, value));
            if *children.get_or(class, child) != child {
                return Ok(None);
            }
        }
        Ok(Some(children))
    }

    fn cases_of_classes(
        &mut self,
        cell: Option<CellId>,
        mut children: OrderedMap<Option<KeyRange>, Bdd>,
    ) -> Work<Vec<(Diagram, Bdd)>> {
        // Where the sort has no value outside the classes, any one can take the keys that are left.
        let rest = children.remove(&None).or_else(|| Some(children.pop_last()?.1));
        let mut case = |(keys, child)| Some((self.logic.tests().keys(cell?, keys?), child));
        let mut cases: Vec<_> = children.into_iter().filter_map(&mut case).collect();
        let named =
            self.logic.diagrams().or_all(&mut Vec::from_iter(cases.iter().map(|case| case.0)))?;
        cases.extend(rest.map(|child| (!named, child)));
        Ok(cases)
    }
}

/// The atoms that a field's codes respect. The query may have others, which are about other programs.
struct Tested {
    atoms: OrderedSet<KeyRange>,
    /// If an atom is true of several keys: each key at which some atom starts or ends, ascending.
    cuts: Option<Vec<Key>>,
}

impl Tested {
    fn new(atoms: OrderedSet<KeyRange>) -> Self {
        let ends = || atoms.iter().flat_map(|&(from, end)| [Some(from), end]).flatten();
        let is_ordered = atoms.iter().any(|&(from, end)| end != from.checked_add(1));
        Self { cuts: is_ordered.then(|| distinct(ends())), atoms }
    }

    /// The keys for which a value stands, or `None` for all that no other value stands for.
    fn class(&self, cells: &Cells, cell: CellId, value: &Value) -> Option<KeyRange> {
        let key = cells.key_of(cell, value);
        let alone = (key, key.checked_add(1));
        if self.atoms.contains(&alone) {
            return Some(alone);
        }
        // Another atom may have given it a key of its own, which says nothing here.
        let (cuts, key) = (self.cuts.as_ref()?, cells.unlisted_key_of(cell, value));
        let above = cuts.partition_point(|&cut| cut <= key);
        Some((above.checked_sub(1).map_or(0, |below| cuts[below]), Some(*cuts.get(above)?)))
    }
}
