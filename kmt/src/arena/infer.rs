//! Pushback that follows from what an action does. It is exact, or there is none.

use super::cells::Reasoning;
use super::table::{Rows, Split, Table};
use super::{Arena, Formula, NewValue};
use crate::base::Work;
use crate::language::{AnyTheory, Fact, VarId};
use crate::state::{Place, Value};
use std::cmp::Ordering;
use std::ops::Range;

/// The pushback of a fact about `var` through an action that leaves `new` there, if that says enough.
pub(super) fn by_effect(
    arena: &mut Arena,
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
            arena.above(var, (bound - i128::from(addend)).div_euclid(factor.into()))?
        }
        (&NewValue::Affine { factor, addend }, Fact::Equals(place, Value::Nat(number))) => {
            match number.undo_affine(factor, addend) {
                Some(before) => arena.equals(var, place.clone(), Value::Nat(before))?,
                None => Formula::FALSE,
            }
        }
        _ => return Ok(None),
    };
    Ok(Some(before))
}

/// The pushback of one fact through a table.
pub(super) struct ByTable<'a> {
    pub(super) arena: &'a mut Arena,
    pub(super) theory: &'a dyn AnyTheory,
    pub(super) var: VarId,
    pub(super) fact: &'a Fact,
}

impl ByTable<'_> {
    /// `None` if the action reads a variable whose tests have no known shape.
    pub(super) fn pushback(&mut self, table: &Table) -> Work<Option<Formula>> {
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
                    self.var,
                    self.fact,
                    &NewValue::Constant(value.clone()),
                );
            }
            (_, None) => return Ok(Some(self.arena.say(self.var, self.fact.clone())?)),
        };
        // The ranks of the variable's values that lead to each formula.
        let mut groups = Vec::<(Formula, Range<usize>)>::new();
        if let Some(ranges) = self.search_stretches(split, column)? {
            groups.extend(ranges.into_iter().map(|range| (Formula::TRUE, range)));
        } else {
            for (rank, case) in split.cases.iter().enumerate() {
                self.arena.budget.tick()?;
                let Some(formula) = self.rows(case, column)? else { return Ok(None) };
                groups.extend((formula != Formula::FALSE).then_some((formula, rank..rank + 1)));
            }
        }
        groups.sort_by_key(|group| group.0);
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

    /// The cases in which the fact holds afterwards, by binary search where the column is monotone.
    fn search_stretches(&self, split: &Split, column: usize) -> Work<Option<Vec<Range<usize>>>> {
        let side = |case: &Rows| self.fact.side_of(case.value(column)?);
        let Some(stretches) = split.stretches.as_ref().filter(|_| side(&split.cases[0]).is_some())
        else {
            return Ok(None);
        };
        self.arena.budget.ticks(4 * stretches[column].len())?;
        let (mut ranges, mut start) = (Vec::new(), 0);
        for &end in &stretches[column] {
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
        let variable = self.arena.variables.get(var);
        let (place, sort) = (Place { var: variable.name.clone(), key: None }, variable.sort);
        let reasoning = self.arena.cells.reasoning(var).unwrap_or_else(|| {
            let threshold = sort.least().and_then(|least| {
                Fact::Above(place.var.clone(), least).primitive(self.theory, variable)
            });
            if threshold.is_some() { Reasoning::Thresholds } else { Reasoning::Equalities }
        });
        let mut cases = Vec::new();
        match (reasoning, sort.least()) {
            (Reasoning::Thresholds, Some(least)) => {
                for range in ranges {
                    let [from, end] = [range.start, range.end]
                        .map(|rank| self.arena.above(var, least + rank as i128 - 1));
                    cases.push(self.arena.formulas.and(from?, !end?));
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
                    cases.push(self.arena.equals(var, place.clone(), sort.ranked(rank as u64))?);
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
