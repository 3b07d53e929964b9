//! Cells and atoms.
//!
//! A cell is something that tests read: a variable, one key of a set or map, a fact about the
//! previous state, or a test of custom shape. Its content is abstracted to a [`Key`], and an atom
//! is true on one range of keys. That is how diagrams know that `x > 5` implies `x > 3`, and that
//! `f = 1` excludes `f = 2`.
//!
//! Every "holds" rests on these invariants:
//!
//! 1. A diagram changes child only at a key that [`Cells::may_cut`] allows, and each range between
//!    such keys has a value. So a diagram other than false is true of some content of its cells.
//! 2. The values that no atom names have one range, the last. A value that is named later takes the
//!    first key of that range, where every existing diagram already treats it as it should. That is
//!    why pushback may add atoms while diagrams are cached.

use super::{Arena, Formula};
use crate::base::{Error, ErrorKind, HashMap, IdTable, hash_near, id};
use crate::language::VarId;
use crate::language::encoding;
use crate::language::{Fact, Variable};
use crate::state::{Place, Sort, Value};
use smallvec::SmallVec;

id! {
    /// A cell.
    CellId
}

id! {
    /// A primitive test that diagrams branch on.
    AtomId
}

/// The content of a cell: see [`CellKind`].
pub(crate) type Key = u64;

/// The key of the values that no atom names, now or later.
pub(crate) const OTHER: Key = Key::MAX;

/// A cell's place in the order of diagrams; smaller is nearer the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level(u32);

impl Level {
    pub(crate) const TOP: Level = Level(0);
    pub(crate) const TERMINAL: Level = Level(u32::MAX);
    /// Entries lie below all variables, which select among them.
    const ENTRY: u32 = 1 << 31;

    pub(crate) fn of_rank(rank: usize) -> Level {
        Level(rank as u32 + 1)
    }
}

pub(crate) enum CellKind {
    /// A number. The key is its distance from the least of its sort.
    Ordered { var: VarId, sort: Sort },
    /// The key is a value's position in `values`, and any later key stands for all other values.
    /// The last value of a finite sort gets no atom, so there always is another.
    Named { var: VarId, place: Place, sort: Sort, values: SmallVec<[(Value, AtomId); 1]> },
    /// The key is 1 if there was a previous state and `argument` held there.
    Past { argument: Formula, atom: AtomId },
    /// The key is 1 if the test holds. Not every combination of these has a state.
    Custom { vars: Box<[VarId]>, atom: AtomId, encoding: Option<encoding::Formula> },
}

impl CellKind {
    pub(crate) fn vars(&self) -> &[VarId] {
        match self {
            CellKind::Ordered { var, .. } | CellKind::Named { var, .. } => {
                std::slice::from_ref(var)
            }
            CellKind::Past { .. } => &[],
            CellKind::Custom { vars, .. } => vars,
        }
    }
}

/// How the tests on a variable are decided. Two ways would not see each other's constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reasoning {
    Thresholds,
    Equalities,
    Custom,
    Encoded,
}

#[derive(Default)]
pub(crate) struct Cells {
    /// For each variable that is tested: how, and the lowest place in a diagram where that can be.
    tested: Vec<(Option<Reasoning>, Level)>,
    kinds: Vec<CellKind>,
    pub(super) levels: Vec<Level>,
    by_place: HashMap<(VarId, Option<Value>), CellId>,
    /// Each atom's cell, and the first key at which it is true.
    atoms: Vec<(CellId, Key)>,
    thresholds: IdTable,
    named: HashMap<(CellId, Value), AtomId>,
    past: Vec<CellId>,
    pub(super) deepest_past: Option<Level>,
    has_custom: bool,
}

impl Cells {
    pub(crate) fn ids(&self) -> impl Iterator<Item = CellId> + use<> {
        (0..self.kinds.len()).map(CellId::new)
    }

    pub(crate) fn kind(&self, cell: CellId) -> &CellKind {
        &self.kinds[cell.index()]
    }

    pub(crate) fn level(&self, cell: CellId) -> Level {
        self.levels[cell.index()]
    }

    pub(crate) fn reasoning(&self, var: VarId) -> Option<Reasoning> {
        self.tested.get(var.index())?.0
    }

    pub(crate) fn deepest(&self, var: VarId) -> Level {
        self.tested.get(var.index()).map_or(Level::TOP, |tested| tested.1)
    }

    pub(crate) fn past(&self) -> &[CellId] {
        &self.past
    }

    pub(crate) fn deepest_past(&self) -> Option<Level> {
        self.deepest_past
    }

    pub(crate) fn has_custom(&self) -> bool {
        self.has_custom
    }

    pub(crate) fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// The atom's cell, and the first key at which it is true.
    pub(crate) fn start_of(&self, atom: AtomId) -> (CellId, Key) {
        self.atoms[atom.index()]
    }

    /// The first key after its start at which the atom is false again.
    pub(crate) fn end_of(&self, atom: AtomId) -> Option<Key> {
        let (cell, key) = self.start_of(atom);
        matches!(self.kind(cell), CellKind::Named { .. }).then(|| key + 1)
    }

    /// A key at which the atom has the value `holds`, if its cell has no other atom.
    pub(crate) fn key_where(&self, atom: AtomId, holds: bool) -> (CellId, Key) {
        let (cell, from) = self.start_of(atom);
        (cell, if holds { from } else { self.end_of(atom).unwrap_or(0) })
    }

    /// Whether a diagram may change child between `key - 1` and `key`.
    pub(crate) fn may_cut(&self, cell: CellId, key: Key) -> bool {
        match self.kind(cell) {
            CellKind::Named { values, .. } => key <= values.len() as Key,
            _ => self.atom_from(cell, key).is_some(),
        }
    }

    /// The atom that starts at `key`. Diagrams change child only where one starts or ends.
    pub(crate) fn atom_from(&self, cell: CellId, key: Key) -> Option<AtomId> {
        match self.kind(cell) {
            CellKind::Ordered { .. } => {
                let found =
                    self.thresholds.find(hash_near(cell, key), |i| self.atoms[i] == (cell, key));
                found.map(AtomId::new)
            }
            CellKind::Named { values, .. } => Some(values.get(key as usize)?.1),
            CellKind::Past { atom, .. } | CellKind::Custom { atom, .. } => {
                (key == 1).then_some(*atom)
            }
        }
    }

    /// The key of a value in an ordered or named cell.
    pub(crate) fn key_of(&self, cell: CellId, value: &Value) -> Key {
        match (self.kind(cell), value) {
            (CellKind::Ordered { sort, .. }, _) => sort.rank(value),
            (CellKind::Named { values, .. }, _) if values.len() < 4 => values
                .iter()
                .position(|(named, _)| named == value)
                .map_or(OTHER, |index| index as Key),
            _ => {
                self.named.get(&(cell, value.clone())).map_or(OTHER, |&atom| self.start_of(atom).1)
            }
        }
    }

    /// A value that has `key` in an ordered or named cell.
    pub(crate) fn value_of(&self, cell: CellId, key: Key) -> Value {
        let (sort, values) = match self.kind(cell) {
            CellKind::Named { sort, values, .. } => (sort, values),
            CellKind::Ordered { sort, .. } => return sort.ranked(key),
            _ => return Value::Bool(key > 0),
        };
        if let Some((value, _)) = values.get(key as usize) {
            return value.clone();
        }
        let mut candidates = (0..=values.len() as u64).map(|index| sort.nth(index));
        candidates.find(|value| self.key_of(cell, value) == OTHER).unwrap_or_else(|| sort.nth(0))
    }

    fn next_atom(&self) -> AtomId {
        AtomId::new(self.atoms.len())
    }
}

impl Arena {
    /// What an atom of an ordered or named cell says, and of which variable.
    pub(super) fn fact(&self, atom: AtomId) -> Option<(VarId, Fact)> {
        let (cell, key) = self.cells.start_of(atom);
        Some(match self.cells.kind(cell) {
            CellKind::Ordered { var, sort } => {
                let bound = sort.least()? + i128::from(key) - 1;
                (*var, Fact::Above(self.variables.get(*var).name.clone(), bound))
            }
            CellKind::Named { var, place, .. } => {
                (*var, Fact::Equals(place.clone(), self.cells.value_of(cell, key)))
            }
            CellKind::Past { .. } | CellKind::Custom { .. } => return None,
        })
    }

    /// The formula that says of `var` what the fact says of its own variable.
    pub(super) fn say(&mut self, var: VarId, fact: Fact) -> Result<Formula, Error> {
        match fact {
            Fact::Above(_, bound) => self.above(var, bound),
            Fact::Equals(Place { key, .. }, value) => {
                self.equals(var, Place { var: self.variables.get(var).name.clone(), key }, value)
            }
        }
    }

    fn reason_by(&mut self, var: VarId, reasoning: Reasoning) -> Result<(), Error> {
        let tested = &mut self.cells.tested;
        tested.resize(tested.len().max(var.index() + 1), (None, Level::TOP));
        if *tested[var.index()].0.get_or_insert(reasoning) == reasoning {
            return Ok(());
        }
        let name = &self.variables.get(var).name;
        Err(Error::new(ErrorKind::Theory, format!("`{name}` has tests of two unrelated shapes")))
    }

    fn add_cell(&mut self, kind: CellKind) -> CellId {
        self.budget.charge(size_of::<CellKind>() + 256);
        let cell = CellId::new(self.cells.kinds.len());
        let is_entry = matches!(&kind, CellKind::Named { place, .. } if place.key.is_some());
        self.cells
            .levels
            .push(Level(Level::of_rank(cell.index()).0 | if is_entry { Level::ENTRY } else { 0 }));
        self.cells.kinds.push(kind);
        self.note_level(cell);
        cell
    }

    pub(super) fn note_level(&mut self, cell: CellId) {
        let (kind, level) = (self.cells.kind(cell), self.cells.level(cell));
        let is_past = matches!(kind, CellKind::Past { .. });
        for var in kind.vars().to_vec() {
            let deepest = &mut self.cells.tested[var.index()].1;
            *deepest = level.max(*deepest);
        }
        if is_past {
            self.cells.deepest_past = self.cells.deepest_past.max(Some(level));
        }
    }

    fn add_atom(&mut self, cell: CellId, key: Key) -> Formula {
        self.budget.charge(16 + IdTable::ENTRY_BYTES + 16);
        let atom = self.cells.next_atom();
        self.cells.atoms.push((cell, key));
        Formula::of_atom(atom)
    }

    fn cell_at(
        &mut self,
        var: VarId,
        key: Option<Value>,
        kind: impl FnOnce() -> CellKind,
    ) -> CellId {
        let place = (var, key);
        self.cells.by_place.get(&place).copied().unwrap_or_else(|| {
            let cell = self.add_cell(kind());
            self.cells.by_place.insert(place, cell);
            cell
        })
    }

    /// `var > bound`
    pub(crate) fn above(&mut self, var: VarId, bound: i128) -> Result<Formula, Error> {
        let Variable { name, sort, .. } = self.variables.get(var);
        let (sort, unfit) = (*sort, || {
            Error::broken_theory(format!("`{name}`, {sort}, cannot be compared with {bound}"))
        });
        let distance = bound + 1 - sort.least().ok_or_else(unfit)?;
        if distance <= 0 || sort.greatest().is_some_and(|greatest| bound >= greatest) {
            return Ok(Formula::of_bool(distance <= 0));
        }
        let key = Key::try_from(distance).map_err(|_| unfit())?;
        self.reason_by(var, Reasoning::Thresholds)?;
        let cell = self.cell_at(var, None, || CellKind::Ordered { var, sort });
        Ok(self.cells.atom_from(cell, key).map(Formula::of_atom).unwrap_or_else(|| {
            self.cells.thresholds.insert(hash_near(cell, key), self.cells.atoms.len());
            self.add_atom(cell, key)
        }))
    }

    /// `place = value`
    pub(crate) fn equals(
        &mut self,
        var: VarId,
        place: Place,
        value: Value,
    ) -> Result<Formula, Error> {
        let whole = self.variables.get(var).sort;
        let sort = match (&place.key, whole.element()) {
            (None, None) => whole,
            (Some(_), Some(element)) => element,
            _ => {
                return Err(Error::broken_theory(format!(
                    "`{}`, {whole}, has a test of another shape",
                    place.var
                )));
            }
        };
        if !sort.contains(&value) {
            return Ok(Formula::FALSE);
        }
        self.reason_by(var, Reasoning::Equalities)?;
        let key = place.key.clone();
        let cell = self.cell_at(var, key, || CellKind::Named {
            var,
            place,
            sort,
            values: SmallVec::new(),
        });
        if let Some(atom) = self.cells.atom_from(cell, self.cells.key_of(cell, &value)) {
            return Ok(Formula::of_atom(atom));
        }
        let atom = self.cells.next_atom();
        let CellKind::Named { values, .. } = &mut self.cells.kinds[cell.index()] else {
            unreachable!("a variable with equalities has named cells");
        };
        let key = values.len() as Key;
        if sort.size() == Some(key + 1) {
            return Ok(!self
                .formulas
                .any(values.iter().map(|&(_, other)| Formula::of_atom(other))));
        }
        self.budget.charge(160);
        values.push((value.clone(), atom));
        self.cells.named.insert((cell, value), atom);
        Ok(self.add_atom(cell, key))
    }

    /// A test of the previous state. Its argument is set later, since it may mention this test.
    pub(super) fn past(&mut self) -> (CellId, Formula) {
        let cell = self
            .add_cell(CellKind::Past { argument: Formula::FALSE, atom: self.cells.next_atom() });
        self.cells.past.push(cell);
        (cell, self.add_atom(cell, 1))
    }

    pub(super) fn set_past_argument(&mut self, cell: CellId, formula: Formula) {
        if let CellKind::Past { argument, .. } = &mut self.cells.kinds[cell.index()] {
            *argument = formula;
        }
    }

    pub(super) fn custom(
        &mut self,
        vars: &[VarId],
        encoding: Option<encoding::Formula>,
    ) -> Result<Formula, Error> {
        let reasoning = if encoding.is_some() { Reasoning::Encoded } else { Reasoning::Custom };
        vars.iter().try_for_each(|&var| self.reason_by(var, reasoning))?;
        self.cells.has_custom = true;
        let cell = self.add_cell(CellKind::Custom {
            vars: vars.into(),
            atom: self.cells.next_atom(),
            encoding,
        });
        Ok(self.add_atom(cell, 1))
    }
}
