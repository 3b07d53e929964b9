//! The formula for each shape of test, and what each atom says.

use super::cells::Reasoning;
use super::{ADDRESSES, Arena, AtomId, CellId, CellKind, Formula, Key, KeySpace, OTHER};
use crate::base::{Error, ErrorKind, Work};
use crate::language::{Fact, VarId, Variable, encoding};
use crate::state::{Interval, Place, SortKind, State, Value};
use smallvec::SmallVec;

impl Arena {
    /// What an atom says, and of which variable, unless it is temporal or custom.
    pub(crate) fn fact(&self, atom: AtomId) -> Option<(VarId, Fact)> {
        let (cell, key) = self.cells.start_of(atom);
        let name = |var: &VarId| self.variables.get(*var).name.clone();
        Some(match (self.cells.kind(cell), self.cells.end_of(atom)) {
            (CellKind::Ordered { var, sort }, _) => {
                (*var, Fact::Above(name(var), sort.least()? + i128::from(key) - 1))
            }
            (CellKind::Mixed { var, .. }, Some(end)) if end > key + 1 => {
                (*var, Fact::Within(name(var), KeySpace::interval(key, end)))
            }
            (CellKind::Named { var, place, .. } | CellKind::Mixed { var, place, .. }, _) => {
                (*var, Fact::Equals(place.clone(), self.cells.value_of(cell, key)))
            }
            (CellKind::Bit { var, index, .. }, _) => (*var, Fact::Bit(name(var), *index)),
            (CellKind::Phrase { var, compared, .. }, _) => (*var, Fact::Compares(compared.clone())),
            (CellKind::Past { .. } | CellKind::Custom { .. }, _) => return None,
        })
    }

    /// The formula that says of `var` what the fact says of its own variable.
    pub(crate) fn say(&mut self, var: VarId, fact: Fact) -> Work<Formula> {
        Ok(match fact {
            Fact::Above(_, bound) => self.above(var, bound)?,
            Fact::Equals(Place { key, .. }, value) => self.equals(var, key, value)?,
            Fact::Within(_, interval) => self.within(var, interval)?,
            Fact::Bit(_, index) => self.bits(var)?[index as usize],
            Fact::Compares(compared) => self.compares(&compared)?,
        })
    }

    pub(super) fn reason_by(&mut self, var: VarId, reasoning: Reasoning) -> Result<(), Error> {
        if self.cells.reason_by(var, reasoning) {
            return Ok(());
        }
        let name = &self.variables.get(var).name;
        Err(Error::new(ErrorKind::Theory, format!("`{name}` has tests of two unrelated shapes")))
    }

    pub(super) fn other_shape(&self, var: VarId) -> Error {
        let Variable { name, sort, .. } = self.variables.get(var);
        Error::broken_theory(format!("`{name}`, {sort}, has a test of another shape"))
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
        let cell = self
            .cells
            .at(var, None)
            .unwrap_or_else(|| self.cells.add_cell(CellKind::Ordered { var, sort }));
        Ok(Formula::of_atom(self.cells.intern_atom(cell, (key, None))))
    }

    /// The cell for equalities on a variable, or on its entry under `key`.
    fn equality_cell(&mut self, var: VarId, key: Option<Value>) -> Result<CellId, Error> {
        self.reason_by(var, Reasoning::Equalities)?;
        if let Some(cell) = self.cells.at(var, key.clone()) {
            return Ok(cell);
        }
        let Variable { name, sort, .. } = self.variables.get(var);
        let (place, sort) = (Place { var: name.clone(), key }, sort.element().unwrap_or(*sort));
        let kind = match sort.kind() {
            SortKind::Constants => CellKind::Mixed { var, place, space: KeySpace::default() },
            _ => CellKind::Named { var, place, sort, values: SmallVec::new() },
        };
        Ok(self.cells.add_cell(kind))
    }

    /// `var = value`, or with a key, `var[key] = value`.
    pub(crate) fn equals(
        &mut self,
        var: VarId,
        key: Option<Value>,
        value: Value,
    ) -> Result<Formula, Error> {
        let whole = self.variables.get(var).sort;
        if key.is_some() != whole.element().is_some() {
            return Err(self.other_shape(var));
        } else if !whole.element().unwrap_or(whole).contains(&value) {
            return Ok(Formula::FALSE);
        }
        let cell = self.equality_cell(var, key)?;
        let (mut key, atom) = (self.cells.key_of(cell, &value), self.cells.next_atom());
        match self.cells.kind_mut(cell) {
            CellKind::Named { values, .. } if key != OTHER => {
                Ok(Formula::of_atom(values[key as usize].1))
            }
            CellKind::Named { values, sort, .. }
                if sort.cardinality() == Some(values.len() as u64 + 1) =>
            {
                Ok(!self.formulas.any(values.iter().map(|&(_, other)| Formula::of_atom(other))))
            }
            CellKind::Named { values, .. } => {
                key = values.len() as Key;
                values.push((value.clone(), atom));
                self.cells.list(cell, value, key);
                Ok(Formula::of_atom(self.cells.add_atom(cell, (key, Some(key + 1)))))
            }
            kind => {
                if let CellKind::Mixed { space, .. } = kind
                    && key == KeySpace::unlisted_key(&value)
                {
                    key = space.list(value.clone());
                    self.cells.list(cell, value, key);
                }
                self.mixed_atom(cell, (key, Some(key + 1)))
            }
        }
    }

    /// `var` lies in `interval`.
    pub(super) fn within(&mut self, var: VarId, interval: Interval) -> Result<Formula, Error> {
        let [low, high] = interval.ends();
        if self.variables.get(var).sort.kind() != SortKind::Constants {
            return Err(self.other_shape(var));
        } else if low > high {
            return Ok(Formula::FALSE);
        }
        let (cell, keys) =
            (self.equality_cell(var, None)?, KeySpace::keys(interval).ok_or_else(too_large)?);
        if let CellKind::Mixed { space, .. } = self.cells.kind_mut(cell) {
            space.has_ranges = true;
            space.has_prefixes |= keys.0 >= ADDRESSES;
        }
        self.mixed_atom(cell, keys)
    }

    fn mixed_atom(&mut self, cell: CellId, keys: (Key, Option<Key>)) -> Result<Formula, Error> {
        match self.cells.kind(cell) {
            CellKind::Mixed { space, .. } if space.is_unordered() => Err(too_large()),
            _ => Ok(Formula::of_atom(self.cells.intern_atom(cell, keys))),
        }
    }

    /// Atoms of a named or mixed cell that together are true from key `from` up to `end`. Some
    /// diagram must change child at both.
    pub(crate) fn atoms_between(
        &mut self,
        cell: CellId,
        from: Key,
        end: Key,
    ) -> SmallVec<[AtomId; 4]> {
        match self.cells.kind(cell) {
            CellKind::Mixed { space, .. } if space.has_ranges => {
                let pieces = KeySpace::pieces(from, end);
                pieces.map(|(from, end)| self.cells.intern_atom(cell, (from, Some(end)))).collect()
            }
            _ => (from..end)
                .map(|key| {
                    self.cells.atom_from(cell, key).expect("only named values are told apart")
                })
                .collect(),
        }
    }

    /// Every variable with the first value of its sort, or the first address if it has a prefix.
    pub(crate) fn first_state(&self) -> State {
        let mut state = self.variables.first_state();
        for cell in self.cells.ids() {
            if let CellKind::Mixed { place, space, .. } = self.cells.kind(cell)
                && space.has_prefixes
            {
                state.set_value(&place.var, self.cells.value_of(cell, ADDRESSES));
            }
        }
        state
    }

    /// A cell whose one atom is true at key 1.
    pub(super) fn flag(&mut self, kind: impl FnOnce(AtomId) -> CellKind) -> (CellId, Formula) {
        let cell = self.cells.add_cell(kind(self.cells.next_atom()));
        (cell, Formula::of_atom(self.cells.add_atom(cell, (1, None))))
    }

    /// A test of the previous state. Its argument is set later, since it may mention this test.
    pub(super) fn past(&mut self) -> (CellId, Formula) {
        self.flag(|atom| CellKind::Past { argument: Formula::FALSE, atom })
    }

    pub(super) fn set_past_argument(&mut self, cell: CellId, formula: Formula) {
        if let CellKind::Past { argument, .. } = self.cells.kind_mut(cell) {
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
        Ok(self.flag(|atom| CellKind::Custom { vars: vars.into(), atom, encoding }).1)
    }
}

fn too_large() -> Error {
    Error::new(
        ErrorKind::Unsupported,
        "a field that is tested against a range takes no constant above 2^63 - 1",
    )
}
