//! States as bits.
//!
//! Every "holds" that is found over bits rests on this: each valid code stands for some values, no
//! test of the program tells those apart, and an action takes them all to one code.

use crate::arena::{ActionId, Arena, AtomId, CellId, CellKind, Formula, Formulas};
use crate::base::{HashMap, List, id};
use crate::language::{Arithmetic, VarId};
use crate::state::{Nat, Place, State, Value, Var, WordType};
use smallvec::SmallVec;
use std::rc::Rc;

id! {
    /// A variable, an entry of a set or map, or a fact about the previous state.
    FieldId
}

id! {
    /// One bit of the state. They are numbered in the order of diagrams.
    Slot
}

/// A value for each slot.
pub(crate) type Point = Vec<bool>;

pub(crate) struct Encoding {
    pub(crate) fields: List<Field>,
    pub(super) checks: HashMap<AtomId, Check>,
    pub(super) updates: HashMap<ActionId, List<(FieldId, Update)>>,
    pub(super) written: List<FieldId>,
    pub(super) hidden: List<FieldId>,
    pub(super) by_name: HashMap<Var, FieldId>,
    /// Whether every entry of a set or map that an action writes has a field.
    pub(super) keeps_all_writes: bool,
    /// The state that a witness keeps to where it is free.
    pub(crate) plain: Point,
}

pub(crate) struct Field {
    pub(super) subject: Subject,
    pub(crate) code: Code,
    /// The least significant first.
    pub(crate) bits: List<Bit>,
    pub(super) is_chosen: bool,
    /// Whether it shares a few values that stand for many with the fields that it is copied to or from.
    pub(crate) shares_stand_ins: bool,
    pub(super) greatest_tested: u128,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Place(VarId, Option<Value>),
    Past(CellId),
}

#[derive(Clone)]
pub(crate) enum Code {
    /// The position among these ascending values, each of which stands for its like.
    Listed(Rc<List<Value>>),
    /// Two's complement.
    Word(WordType),
    /// The number itself, but the greatest code stands for all from there up.
    Saturating,
}

#[derive(Clone, Copy)]
pub(crate) enum Bit {
    Slot(Slot),
    /// Every run has this value throughout.
    Fixed(bool),
}

/// What an atom says of a field's code.
pub(crate) enum Check {
    Bit(FieldId, usize),
    /// It lies in one of these inclusive ranges.
    Codes(FieldId, SmallVec<[(u128, u128); 1]>),
}

/// A field's code after an action, from the codes before it.
pub(crate) enum Update {
    Constant(List<bool>),
    Copy(FieldId),
    Any,
    Affine { factor: u64, addend: u64 },
    Computed(Arithmetic),
    Decided(Decision),
    Holds(Formula),
}

pub(crate) enum Decision {
    Unchanged,
    Code(u64),
    /// A case for each valid code of the field.
    Split(FieldId, List<Decision>),
}

impl Field {
    /// The bits of a value that is listed, if the field lists its values.
    pub(super) fn encode(&self, value: &Value) -> Vec<bool> {
        let indexes = 0..self.bits.len();
        let code = match (&self.code, value) {
            (Code::Saturating, Value::Nat(number)) => {
                return indexes
                    .map(|index| number.bit(index) || number.width() > self.bits.len())
                    .collect();
            }
            (Code::Listed(values), _) => {
                debug_assert!(values.binary_search(value).is_ok(), "{value} is not listed");
                values.partition_point(|listed| listed < value) as i128
            }
            _ => value.low_bits(),
        };
        indexes.map(|index| code >> index.min(127) & 1 == 1).collect()
    }

    pub(crate) fn decode(&self, bits: impl DoubleEndedIterator<Item = bool>) -> Value {
        let code = Nat::from_bits(bits);
        match (&self.code, code.to_u64()) {
            (Code::Listed(values), Some(position)) => values[position as usize].clone(),
            (Code::Word(word), _) => word.value(Value::Nat(code).low_bits()),
            _ => Value::Nat(code),
        }
    }

    pub(crate) fn bits_at<'a>(
        &'a self,
        point: &'a Point,
    ) -> impl DoubleEndedIterator<Item = bool> + 'a {
        self.bits.iter().map(|bit| match *bit {
            Bit::Slot(slot) => point[slot.index()],
            Bit::Fixed(value) => value,
        })
    }

    pub(crate) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.bits.iter().filter_map(|bit| match *bit {
            Bit::Slot(slot) => Some(slot),
            Bit::Fixed(_) => None,
        })
    }

    /// How many codes are valid, unless all are.
    pub(crate) fn listed(&self) -> Option<usize> {
        let Code::Listed(values) = &self.code else { return None };
        Some(values.len())
    }

    pub(crate) fn is_past(&self) -> bool {
        matches!(self.subject, Subject::Past(_))
    }

    /// The test whose previous value it holds, if it is about the past.
    pub(super) fn argument(&self, arena: &Arena) -> Option<Formula> {
        let Subject::Past(cell) = self.subject else { return None };
        let CellKind::Past { argument, .. } = arena.cells.kind(cell) else { return None };
        Some(*argument)
    }

    /// Its variable, unless it is about the past.
    pub(crate) fn var(&self) -> Option<VarId> {
        let Subject::Place(var, _) = self.subject else { return None };
        Some(var)
    }

    pub(super) fn write(&self, arena: &Arena, value: Value, state: &mut State) {
        if let Subject::Place(var, key) = &self.subject {
            let variable = arena.variables.get(*var);
            state.write(
                &Place { var: variable.name.clone(), key: key.clone() },
                variable.sort,
                value,
            );
        }
    }
}

impl Encoding {
    pub(crate) fn field(&self, field: FieldId) -> &Field {
        &self.fields[field.index()]
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = FieldId> + use<> {
        (0..self.fields.len()).map(FieldId::new)
    }

    pub(crate) fn check(&self, atom: AtomId) -> &Check {
        &self.checks[&atom]
    }

    /// In ascending order of field. All of them read the state before the action.
    pub(crate) fn updates(&self, action: ActionId) -> &[(FieldId, Update)] {
        &self.updates[&action]
    }

    /// In no order.
    pub(crate) fn all_updates(&self) -> impl Iterator<Item = &(FieldId, Update)> {
        self.updates.values().flatten()
    }

    pub(crate) fn tested_by(
        &self,
        formulas: &Formulas,
        test: Formula,
    ) -> impl Iterator<Item = FieldId> {
        formulas.atoms(test).into_iter().map(|atom| {
            let (Check::Bit(field, _) | Check::Codes(field, _)) = self.check(atom);
            *field
        })
    }

    /// The fields on which an update may depend.
    pub(crate) fn read_by(&self, (field, update): &(FieldId, Update)) -> Vec<FieldId> {
        match update {
            Update::Constant(_) | Update::Any => Vec::new(),
            Update::Copy(source) => vec![*source],
            Update::Affine { .. } => vec![*field],
            Update::Computed(value) => value.variables().map(|name| self.named(name)).collect(),
            Update::Decided(_) | Update::Holds(_) => self.ids().collect(),
        }
    }

    /// The field of a variable in an expression.
    pub(crate) fn named(&self, name: &Var) -> FieldId {
        self.by_name[name]
    }

    pub(crate) fn find(&self, name: &Var) -> Option<FieldId> {
        self.by_name.get(name).copied()
    }

    /// Whether a variable of that name has a field whose code is all its bits.
    pub(crate) fn is_word(&self, name: &Var) -> bool {
        self.find(name).map(|id| self.field(id)).is_some_and(
            |field| matches!(field.code, Code::Word(word) if word.bits as usize == field.bits.len()),
        )
    }

    /// The fields that some action changes, in ascending order.
    pub(crate) fn written(&self) -> &[FieldId] {
        &self.written
    }

    /// Those of them that results leave out. Any other field that is left out keeps its first value.
    pub(crate) fn hidden(&self) -> &[FieldId] {
        &self.hidden
    }

    /// The fields that are naturals which grow, and which results show.
    pub(crate) fn shown_naturals(&self) -> Vec<FieldId> {
        let is_shown = |id: &FieldId| self.hidden.binary_search(id).is_err();
        self.ids()
            .filter(|&id| matches!(self.field(id).code, Code::Saturating))
            .filter(is_shown)
            .collect()
    }

    /// Whether some action gives the field any value.
    pub(crate) fn is_chosen(&self, field: FieldId) -> bool {
        self.field(field).is_chosen
    }

    /// The fields that are about the past, in ascending order.
    pub(crate) fn memory(&self) -> Vec<FieldId> {
        self.ids().filter(|&id| self.field(id).is_past()).collect()
    }

    /// The greatest code at which some test of the field changes its value.
    pub(crate) fn greatest_tested(&self, field: FieldId) -> u128 {
        self.field(field).greatest_tested
    }

    pub(crate) fn has_past(&self) -> bool {
        self.fields.iter().any(Field::is_past)
    }

    /// A state with these codes.
    pub(crate) fn state(&self, arena: &Arena, point: &Point) -> State {
        let mut state = arena.first_state();
        for field in &self.fields {
            field.write(arena, field.decode(field.bits_at(point)), &mut state);
        }
        state
    }

    /// The values that `action` chose, given the bits of each field afterwards.
    pub(crate) fn chosen(
        &self,
        arena: &Arena,
        action: ActionId,
        mut bits: impl FnMut(FieldId) -> Vec<bool>,
    ) -> Vec<(Var, Value)> {
        let free = self.updates(action).iter().filter(|(_, update)| matches!(update, Update::Any));
        let named = |&(id, _): &(FieldId, Update)| {
            let field = self.field(id);
            Some((
                arena.variables.get(field.var()?).name.clone(),
                field.decode(bits(id).into_iter()),
            ))
        };
        free.filter_map(named).collect()
    }
}
