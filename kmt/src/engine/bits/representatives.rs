//! Chooses a field's codes.
//!
//! Most fields list a few values: each that is named or assigned, and one from each class that the
//! tests make of the rest. A value that is not assigned is still the one that the run began with,
//! so two runs from one start end with equal codes only if they end with equal values. Copies and
//! `havoc` break that, so they get enough spare values for every pattern of equalities between two
//! states.

use super::{Code, Purpose};
use crate::base::List;
use crate::language::Fact;
use crate::state::{Domain, Name, Sort, SortKind, Value};
use std::collections::BTreeSet;
use std::rc::Rc;

/// What the programs ask of some fields that share their codes.
#[derive(Default)]
pub(super) struct Needs {
    /// Values that must be told from all others.
    pub(super) values: List<Value>,
    /// Values that a witness should be able to show.
    pub(super) plain: List<Value>,
    /// Values at which a class begins.
    bounds: List<Value>,
    pub(super) members: usize,
    pub(super) has_all_values: bool,
    pub(super) is_word: bool,
    pub(super) grows: bool,
    /// Whether it can get a value that is neither its first nor a constant of the program.
    pub(super) is_shuffled: bool,
}

impl Needs {
    pub(super) fn tested(&mut self, fact: &Fact) {
        match fact {
            Fact::Equals(_, value) => self.values.push(value.clone()),
            Fact::Above(_, bound) => self.bounds.extend(Value::of_integer(bound + 1)),
            Fact::Within(_, interval) => {
                let [low, high] = interval.ends();
                self.bounds.extend([low].into_iter().chain(successor(&high)));
            }
            Fact::Bit(..) | Fact::Compares(_) => self.is_word = true,
        }
    }

    pub(super) fn absorb(&mut self, member: Needs) {
        self.values.extend(member.values);
        self.plain.extend(member.plain);
        self.bounds.extend(member.bounds);
        self.members += 1;
        self.has_all_values |= member.has_all_values;
        self.is_word |= member.is_word;
        self.grows |= member.grows;
        self.is_shuffled |= member.is_shuffled;
    }

    /// The code, and its number of bits.
    pub(super) fn code(&self, sort: Sort, purpose: Purpose) -> Result<(Code, usize), &'static str> {
        if let Some(word) = sort.word().filter(|_| self.is_word) {
            return Ok((Code::Word(word), word.bits as usize));
        } else if sort.element().is_some() {
            return Err("a set or map holds sets or maps");
        } else if self.grows {
            return self.saturating(purpose);
        }
        let values = match sort.size() {
            Some(size) if self.has_all_values || size == 2 => {
                (0..size).map(|index| sort.nth(index)).collect()
            }
            _ => self.listed(sort, self.spare(purpose)),
        };
        let width = values.len().next_power_of_two().ilog2() as usize;
        Ok((Code::Listed(Rc::new(values.into_iter().collect())), width))
    }

    /// How many more values each class needs.
    fn spare(&self, purpose: Purpose) -> usize {
        let compares = matches!(
            purpose,
            Purpose::Results { .. } | Purpose::Differences { .. } | Purpose::Ends
        );
        if self.is_shuffled && compares { 2 * self.members } else { 0 }
    }

    /// A bound on what it takes to list the spare values.
    pub(super) fn most_bytes(&self, purpose: Purpose) -> usize {
        let has_classes = !self.bounds.is_empty() && !self.is_word && !self.grows;
        let classes = if has_classes { self.values.len() + self.bounds.len() } else { 1 };
        2 * classes * self.spare(purpose) * size_of::<Value>()
    }

    fn saturating(&self, purpose: Purpose) -> Result<(Code, usize), &'static str> {
        let numbers = self.values.iter().chain(&self.bounds).map(Value::to_integer);
        let greatest = numbers
            .chain([Some(0)])
            .collect::<Option<Vec<_>>>()
            .ok_or("a constant is above 2^64")?
            .into_iter()
            .max();
        // The greatest code must lie above every constant.
        let least_width = (greatest.unwrap_or(0) + 1).ilog2() as usize + 1;
        match purpose {
            Purpose::Ends => Err("a natural grows"),
            Purpose::Results { .. } | Purpose::Differences { .. } if self.members > 1 => {
                Err("a natural is both copied and increased")
            }
            Purpose::Results { width } | Purpose::Differences { width } => {
                Ok((Code::Saturating, width.max(least_width + 1)))
            }
            _ => Ok((Code::Saturating, least_width)),
        }
    }

    fn listed(&self, sort: Sort, spare: usize) -> BTreeSet<Value> {
        let mut values: BTreeSet<_> = self.values.iter().cloned().collect();
        // The sort whose values include those that are in no class yet.
        let mut rest = Some(sort);
        if !self.bounds.is_empty() {
            // In each class, the least value that is not named follows a bound or a named value.
            let firsts = [sort.ranked(0), Value::Address([0; 4].into())];
            let starts = self
                .values
                .iter()
                .filter_map(successor)
                .chain(self.bounds.iter().cloned())
                .chain(firsts);
            let runs = starts
                .flat_map(|start| std::iter::successors(Some(start), successor).take(1 + spare));
            values.extend(runs.filter(|value| sort.contains(value)));
            rest = (sort.kind() == SortKind::Constants).then_some(Name::SORT);
        }
        let others = rest.iter().flat_map(|rest| rest.unnamed(0, |value| values.contains(value)));
        let others: Vec<_> = others.take(1 + spare).collect();
        values.extend(others.into_iter().chain(self.plain.iter().cloned()).chain([sort.nth(0)]));
        values
    }
}

fn successor(value: &Value) -> Option<Value> {
    value.offset(1)
}
