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

use super::{Formula, KeySpace};
use crate::base::{HashMap, IdTable, List, hash_near, id};
use crate::language::{Compared, VarId, encoding};
use crate::state::{Place, Sort, Value, WordType};
use smallvec::SmallVec;
use std::num::NonZero;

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

/// The keys from the first up to the second, or without end.
pub(crate) type KeyRange = (Key, Option<Key>);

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
    /// A number, an address or a name. The keys of all three lie on one space.
    Mixed { var: VarId, place: Place, space: KeySpace },
    /// The key is one bit of a machine integer.
    Bit { var: VarId, word: WordType, index: u32, atom: AtomId },
    /// A comparison that stands in a result only to be printed. No diagram branches on it.
    Phrase { var: VarId, compared: Compared, atom: AtomId },
    /// The key is 1 if there was a previous state and `argument` held there.
    Past { argument: Formula, atom: AtomId },
    /// The key is 1 if the test holds. Not every combination of these has a state.
    Custom { vars: Box<[VarId]>, atom: AtomId, encoding: Option<encoding::Formula> },
}

impl CellKind {
    /// The key in its set or map, if it is an entry of one.
    pub(crate) fn entry(&self) -> Option<&Value> {
        match self {
            CellKind::Named { place, .. } | CellKind::Mixed { place, .. } => place.key.as_ref(),
            _ => None,
        }
    }

    /// Whether its last keys are those of values that no test can name.
    pub(crate) fn ends_in_others(&self) -> bool {
        matches!(self, CellKind::Named { .. } | CellKind::Mixed { .. })
    }

    pub(crate) fn vars(&self) -> &[VarId] {
        match self {
            CellKind::Ordered { var, .. }
            | CellKind::Named { var, .. }
            | CellKind::Mixed { var, .. }
            | CellKind::Bit { var, .. } => std::slice::from_ref(var),
            CellKind::Past { .. } | CellKind::Phrase { .. } => &[],
            CellKind::Custom { vars, .. } => vars,
        }
    }
}

/// How the tests on a variable are decided. Two ways would not see each other's constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reasoning {
    Thresholds,
    Equalities,
    Bits,
    Custom,
    Encoded,
}

#[derive(PartialEq)]
struct Atom {
    cell: CellId,
    from: Key,
    end: Option<NonZero<Key>>,
}

#[derive(Default)]
pub(crate) struct Cells {
    /// For each variable that is tested: how, and the lowest place in a diagram where that can be.
    tested: List<(Option<Reasoning>, Level)>,
    kinds: List<CellKind>,
    levels: List<Level>,
    by_place: HashMap<(VarId, Option<Value>), CellId>,
    atoms: List<Atom>,
    /// The atoms of ordered and mixed cells.
    by_range: IdTable,
    /// The key of each value that a named or mixed cell lists.
    listed: HashMap<(CellId, Value), Key>,
    past: List<CellId>,
    deepest_past: Option<Level>,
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
        (self.atoms[atom.index()].cell, self.atoms[atom.index()].from)
    }

    /// The first key after its start at which the atom is false again.
    pub(crate) fn end_of(&self, atom: AtomId) -> Option<Key> {
        self.atoms[atom.index()].end.map(NonZero::get)
    }

    /// A key at which the atom has the value `holds`, if its cell has no other atom.
    pub(crate) fn key_where(&self, atom: AtomId, holds: bool) -> (CellId, Key) {
        let (cell, from) = self.start_of(atom);
        (cell, if holds { from } else { self.end_of(atom).unwrap_or(0) })
    }

    /// For each ordered cell, the greatest key at which an atom starts.
    pub(crate) fn greatest_keys(&self) -> HashMap<CellId, Key> {
        let mut greatest = HashMap::default();
        for atom in self
            .atoms
            .iter()
            .filter(|atom| matches!(self.kind(atom.cell), CellKind::Ordered { .. }))
        {
            greatest
                .entry(atom.cell)
                .and_modify(|key: &mut Key| *key = atom.from.max(*key))
                .or_insert(atom.from);
        }
        greatest
    }

    /// Whether a diagram may change child between `key - 1` and `key`.
    pub(crate) fn may_cut(&self, cell: CellId, key: Key) -> bool {
        match self.kind(cell) {
            CellKind::Named { values, .. } => key <= values.len() as Key,
            CellKind::Mixed { space, .. } => space.may_cut(key),
            _ => self.atom_from(cell, key).is_some(),
        }
    }

    /// The atom that starts at `key`, and in a mixed cell ends after it.
    pub(crate) fn atom_from(&self, cell: CellId, key: Key) -> Option<AtomId> {
        match self.kind(cell) {
            CellKind::Ordered { .. } => self.atom_on(cell, (key, None)),
            CellKind::Mixed { .. } => self.atom_on(cell, (key, Some(key.checked_add(1)?))),
            CellKind::Named { values, .. } => Some(values.get(key as usize)?.1),
            CellKind::Bit { atom, .. }
            | CellKind::Phrase { atom, .. }
            | CellKind::Past { atom, .. }
            | CellKind::Custom { atom, .. } => (key == 1).then_some(*atom),
        }
    }

    fn atom_on(&self, cell: CellId, (from, end): KeyRange) -> Option<AtomId> {
        let atom = Atom { cell, from, end: end.and_then(NonZero::new) };
        self.by_range
            .find(hash_near((cell, end.map(|end| end - from)), from), |index| {
                self.atoms[index] == atom
            })
            .map(AtomId::new)
    }

    pub(crate) fn at(&self, var: VarId, key: Option<Value>) -> Option<CellId> {
        self.by_place.get(&(var, key)).copied()
    }

    /// The key of a value of the cell's variable or entry.
    pub(crate) fn key_of(&self, cell: CellId, value: &Value) -> Key {
        let listed = || self.listed.get(&(cell, value.clone())).copied();
        match self.kind(cell) {
            CellKind::Ordered { sort, .. } => sort.rank(value),
            CellKind::Bit { index, .. } => (value.low_bits() >> index & 1) as Key,
            CellKind::Mixed { .. } => KeySpace::fixed_key(value)
                .or_else(listed)
                .unwrap_or_else(|| KeySpace::unlisted_key(value)),
            CellKind::Named { values, .. } if values.len() < 4 => values
                .iter()
                .position(|(named, _)| named == value)
                .map_or(OTHER, |index| index as Key),
            _ => listed().unwrap_or(OTHER),
        }
    }

    /// The key that a value has if no atom names it.
    pub(crate) fn unlisted_key_of(&self, cell: CellId, value: &Value) -> Key {
        match self.kind(cell) {
            CellKind::Named { .. } => OTHER,
            CellKind::Mixed { .. } => {
                KeySpace::fixed_key(value).unwrap_or_else(|| KeySpace::unlisted_key(value))
            }
            _ => self.key_of(cell, value),
        }
    }

    /// A value that has `key` in an ordered, named or mixed cell.
    pub(crate) fn value_of(&self, cell: CellId, key: Key) -> Value {
        let is_listed = |value: &Value| self.listed.contains_key(&(cell, value.clone()));
        match self.kind(cell) {
            CellKind::Ordered { sort, .. } => sort.ranked(key),
            CellKind::Mixed { space, .. } => space.value(key, is_listed),
            CellKind::Named { values, .. } if let Some((value, _)) = values.get(key as usize) => {
                value.clone()
            }
            CellKind::Named { sort, .. } => {
                sort.unnamed(0, is_listed).next().unwrap_or_else(|| sort.nth(0))
            }
            _ => Value::Bool(key > 0),
        }
    }

    pub(super) fn next_atom(&self) -> AtomId {
        AtomId::new(self.atoms.len())
    }

    /// Records how `var` is tested, and says whether that agrees with its other tests.
    pub(super) fn reason_by(&mut self, var: VarId, reasoning: Reasoning) -> bool {
        self.tested.pad_to(var.index() + 1, (None, Level::TOP));
        *self.tested[var.index()].0.get_or_insert(reasoning) == reasoning
    }

    pub(super) fn add_cell(&mut self, kind: CellKind) -> CellId {
        let cell = CellId::new(self.kinds.len());
        match &kind {
            CellKind::Past { .. } => self.past.push(cell),
            CellKind::Custom { .. } => self.has_custom = true,
            CellKind::Bit { index: 1.., .. } | CellKind::Phrase { .. } => {}
            _ => drop(self.by_place.insert((kind.vars()[0], kind.entry().cloned()), cell)),
        }
        let level = Level(
            Level::of_rank(cell.index()).0 | if kind.entry().is_some() { Level::ENTRY } else { 0 },
        );
        self.kinds.push(kind);
        self.levels.push(level);
        self.set_level(cell, level);
        cell
    }

    /// No diagram may exist yet, unless the cell is new.
    pub(super) fn set_level(&mut self, cell: CellId, level: Level) {
        self.levels[cell.index()] = level;
        for var in self.kinds[cell.index()].vars() {
            let deepest = &mut self.tested[var.index()].1;
            *deepest = level.max(*deepest);
        }
        if matches!(self.kind(cell), CellKind::Past { .. }) {
            self.deepest_past = self.deepest_past.max(Some(level));
        }
    }

    pub(super) fn kind_mut(&mut self, cell: CellId) -> &mut CellKind {
        &mut self.kinds[cell.index()]
    }

    /// Gives a value the next key of its kind.
    pub(super) fn list(&mut self, cell: CellId, value: Value, key: Key) {
        self.listed.insert((cell, value), key);
    }

    pub(super) fn add_atom(&mut self, cell: CellId, (from, end): KeyRange) -> AtomId {
        self.atoms.push(Atom { cell, from, end: end.and_then(NonZero::new) });
        AtomId::new(self.atoms.len() - 1)
    }

    /// The atom of an ordered or mixed cell that is true on these keys.
    pub(super) fn intern_atom(&mut self, cell: CellId, (from, end): KeyRange) -> AtomId {
        self.atom_on(cell, (from, end)).unwrap_or_else(|| {
            self.by_range
                .insert(hash_near((cell, end.map(|end| end - from)), from), self.atoms.len());
            self.add_atom(cell, (from, end))
        })
    }
}
