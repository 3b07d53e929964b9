//! Pushback that follows from what an action does. It is exact, or there is none.

use super::table::{Index, Rows, Split, Table};
use crate::arena::Formulas;
use crate::arena::cells::Reasoning;
use crate::arena::circuit::{self, Gates};
use crate::arena::{Arena, Formula, NewValue};
use crate::base::{Arrange, Work};
use crate::language::{AnyTheory, Fact, VarId, bound_before};
use crate::state::Expr;
use crate::state::{Place, Value};
use std::cmp::Ordering;
use std::ops::Range;

/// The pushback of a fact about `var` through an action that leaves `new` there, if that says enough.
pub(crate) fn by_effect(
    arena: &mut Arena,
    theory: &dyn AnyTheory,
    var: VarId,
    fact: &Fact,
    new: &NewValue,
) -> Work<Option<Formula>> {
    let before = match (new, fact) {
        (NewValue::Constant(value), _) => {
            return Ok(Some(Formula::of_bool(fact.holds_of(value, arena.variables.get(var).sort))));
        }
        (NewValue::Copy(source), _) => arena.say(*source, fact.clone())?,
        (&NewValue::Affine { factor, addend }, Fact::Above(_, bound)) => {
            arena.above(var, bound_before(*bound, factor, addend))?
        }
        (&NewValue::Affine { factor, addend }, Fact::Equals(place, Value::Nat(number))) => {
            match number.undo_affine(factor, addend) {
                Some(before) => arena.equals(var, place.key.clone(), Value::Nat(before))?,
                None => Formula::FALSE,
            }
        }
        (NewValue::Computed(value), Fact::Bit(_, index)) => arena.wires(value)?[*index as usize],
        (
            NewValue::Stored { key, value },
            Fact::Equals(Place { key: Some(tested), .. }, wanted),
        ) => {
            let (Some(same_key), Some(same_value)) =
                (is(arena, theory, key, tested)?, is(arena, theory, value, wanted)?)
            else {
                return Ok(None);
            };
            let unchanged = arena.say(var, fact.clone())?;
            arena.formulas.select(same_key, same_value, unchanged)?
        }
        _ => return Ok(None),
    };
    Ok(Some(before))
}

fn is(
    arena: &mut Arena,
    theory: &dyn AnyTheory,
    operand: &Expr<Value>,
    constant: &Value,
) -> Work<Option<Formula>> {
    match operand {
        Expr::Const(own) => Ok(Some(Formula::of_bool(own == constant))),
        Expr::Var(name) => arena
            .variables
            .find(name)
            .map_or(Ok(None), |var| arena.has_value(theory, var, constant)),
    }
}

impl Arena {
    /// How tests on `var` are decided or, if there is none yet, how the theory's would be.
    fn reasoning_for(&self, theory: &dyn AnyTheory, var: VarId) -> Reasoning {
        let variable = self.variables.get(var);
        let has = |fact: Option<Fact>| {
            fact.is_some_and(|fact| fact.primitive(theory, variable).is_some())
        };
        match self.cells.reasoning(var) {
            Some(reasoning) => reasoning,
            None if has(variable
                .sort
                .least()
                .map(|least| Fact::Above(variable.name.clone(), least))) =>
            {
                Reasoning::Thresholds
            }
            None if has(variable.sort.word().map(|_| Fact::Bit(variable.name.clone(), 0))) => {
                Reasoning::Bits
            }
            None => Reasoning::Equalities,
        }
    }

    /// `var = value`, in whichever shape its tests have, if that is a known one.
    pub(crate) fn has_value(
        &mut self,
        theory: &dyn AnyTheory,
        var: VarId,
        value: &Value,
    ) -> Work<Option<Formula>> {
        match (self.reasoning_for(theory, var), value.to_integer()) {
            (Reasoning::Equalities, _) if *value == Value::Bool(false) => {
                Ok(Some(!self.equals(var, None, Value::Bool(true))?))
            }
            (Reasoning::Equalities, _) => Ok(Some(self.equals(var, None, value.clone())?)),
            (Reasoning::Bits, _) => {
                self.between(Reasoning::Bits, var, value.low_bits(), value.low_bits())
            }
            (reasoning, Some(number)) => self.between(reasoning, var, number, number),
            _ => Ok(None),
        }
    }

    /// `low <= var <= high`, by thresholds or by bits.
    fn between(
        &mut self,
        reasoning: Reasoning,
        var: VarId,
        low: i128,
        high: i128,
    ) -> Work<Option<Formula>> {
        let (under, over) = match (reasoning, self.variables.get(var).sort.word()) {
            (Reasoning::Thresholds, _) => (!self.above(var, low - 1)?, self.above(var, high)?),
            (Reasoning::Bits, Some(word)) => {
                let (bits, [low, high]) = (
                    self.bits(var)?,
                    [low, high].map(|end| circuit::constant::<Formulas>(end, word.bits as usize)),
                );
                (
                    circuit::less(&mut self.formulas, &bits, &low, word.is_signed)?,
                    circuit::less(&mut self.formulas, &high, &bits, word.is_signed)?,
                )
            }
            _ => return Ok(None),
        };
        Ok(Some(self.formulas.and(!under, !over)))
    }
}

/// The pushback of one fact through a table.
pub(crate) struct ByTable<'a> {
    pub(crate) arena: &'a mut Arena,
    pub(crate) theory: &'a dyn AnyTheory,
    pub(crate) var: VarId,
    pub(crate) fact: &'a Fact,
}

impl ByTable<'_> {
    /// `None` if the action reads a variable whose tests have no known shape.
    pub(crate) fn pushback(&mut self, table: &Table) -> Work<Option<Formula>> {
        let name = &self.arena.variables.get(self.var).name;
        let Some(column) = table.written.iter().position(|written| written == name) else {
            return Ok(None);
        };
        self.rows(&table.rows, column)
    }

    fn rows(&mut self, rows: &Rows, column: usize) -> Work<Option<Formula>> {
        let split = match (rows, rows.value(column)) {
            (Rows::Split(split), _) => split,
            (_, Some(value)) => {
                return by_effect(
                    self.arena,
                    self.theory,
                    self.var,
                    self.fact,
                    &NewValue::Constant(value.clone()),
                );
            }
            (_, None) => return Ok(Some(self.arena.say(self.var, self.fact.clone())?)),
        };
        // The ranks of the variable's values that lead to each formula.
        let mut groups = Vec::<(Formula, Range<usize>)>::new();
        if let Some(ranges) = self.search(split, column)? {
            groups.extend(ranges.into_iter().map(|range| (Formula::TRUE, range)));
        } else {
            for (rank, case) in split.cases.iter().enumerate() {
                self.arena.budget.tick()?;
                let Some(formula) = self.rows(case, column)? else { return Ok(None) };
                groups.extend((formula != Formula::FALSE).then_some((formula, rank..rank + 1)));
            }
        }
        groups.arrange_by(|group| group.0);
        let Some(read) = self.arena.variables.find(&split.var) else { return Ok(None) };
        let mut cases = Vec::new();
        for same in groups.chunk_by(|a, b| a.0 == b.0) {
            let ranges = joined(same.iter().map(|group| group.1.clone()));
            let Some(condition) = self.ranks(read, &ranges, split.cases.len())? else {
                return Ok(None);
            };
            cases.push(self.arena.formulas.and(condition, same[0].0));
        }
        Ok(Some(self.arena.formulas.any(cases)))
    }

    /// The cases in which the fact holds afterwards, if a binary search can find them.
    fn search(&self, split: &Split, column: usize) -> Work<Option<Vec<Range<usize>>>> {
        let side = |case: &Rows| self.fact.side_of(case.value(column)?);
        let indexes = split.indexes.as_ref().filter(|_| side(&split.cases[0]).is_some());
        let stretches = match indexes.map(|indexes| &indexes[column]) {
            None => return Ok(None),
            Some(Index::Stretches(stretches)) => stretches,
            Some(Index::ByValue(ranks)) => {
                let ranks = ranks.get_or_init(|| split.ranks_by_value(column));
                let side = |&rank: &u32| side(&split.cases[rank as usize]);
                let from = ranks.partition_point(|rank| side(rank) == Some(Ordering::Less));
                let to = ranks.partition_point(|rank| side(rank) != Some(Ordering::Greater));
                self.arena.budget.ticks(16 + to - from)?;
                let mut found: Vec<_> = ranks[from..to].iter().map(|&rank| rank as usize).collect();
                found.arrange();
                return Ok(Some(joined(found.into_iter().map(|rank| rank..rank + 1))));
            }
        };
        self.arena.budget.ticks(4 * stretches.len())?;
        let (mut ranges, mut start) = (Vec::new(), 0);
        for &end in stretches {
            let cases = &split.cases[start..end];
            let ascends = cases[0].value(column) <= cases[cases.len() - 1].value(column);
            let early = if ascends { Ordering::Less } else { Ordering::Greater };
            let from = cases.partition_point(|case| side(case) == Some(early));
            let to = cases.partition_point(|case| side(case) != Some(early.reverse()));
            ranges.extend((from < to).then_some(start + from..start + to));
            start = end;
        }
        Ok(Some(ranges))
    }

    /// The test that the rank of `var` lies in one of the ascending ranges.
    fn ranks(&mut self, var: VarId, ranges: &[Range<usize>], size: usize) -> Work<Option<Formula>> {
        let count: usize = ranges.iter().map(Range::len).sum();
        if count == size {
            return Ok(Some(Formula::TRUE));
        }
        let (sort, reasoning) =
            (self.arena.variables.get(var).sort, self.arena.reasoning_for(self.theory, var));
        let mut cases = Vec::new();
        match (reasoning, sort.least()) {
            (Reasoning::Thresholds | Reasoning::Bits, Some(least)) => {
                for range in ranges {
                    let [low, end] = [range.start, range.end].map(|rank| least + rank as i128);
                    cases.extend(self.arena.between(reasoning, var, low, end - 1)?);
                }
                Ok(Some(self.arena.formulas.any(cases)))
            }
            (Reasoning::Equalities, _) => {
                // A flag has a test for true only.
                let negate = if size == 2 { ranges[0].start == 0 } else { 2 * count > size };
                let starts = [0].into_iter().chain(ranges.iter().map(|range| range.end));
                let gaps = starts.zip(ranges.iter().map(|range| range.start).chain([size]));
                let listed: Vec<_> = if negate {
                    gaps.map(|(from, end)| from..end).collect()
                } else {
                    ranges.to_vec()
                };
                for rank in listed.into_iter().flatten() {
                    self.arena.budget.tick()?;
                    cases.push(self.arena.equals(var, None, sort.ranked(rank as u64))?);
                }
                Ok(Some(self.arena.formulas.any(cases).negated_if(negate)))
            }
            _ => Ok(None),
        }
    }
}

fn joined(ascending: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut ranges = Vec::<Range<usize>>::new();
    for range in ascending {
        match ranges.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ => ranges.push(range),
        }
    }
    ranges
}
