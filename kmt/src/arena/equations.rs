//! Solves right-linear equations by state elimination, on shared terms.

use super::{Regex, Regexes};
use crate::base::{Budget, HashMap, Ledger, OrderedMap, OrderedSet, Work};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

const ROW_BYTES: usize = 512;
const COEFFICIENT_BYTES: usize = 32;

/// `X = constant + Σ coefficient · X'`
struct Row<U, L> {
    constant: Regex<L>,
    coefficients: OrderedMap<U, Regex<L>>,
}

/// The equations that remain over the unknowns `U`, and for each unknown those that mention it.
pub(crate) struct Equations<U, L> {
    rows: OrderedMap<U, Row<U, L>>,
    users: HashMap<U, OrderedSet<U>>,
    ledger: Ledger,
}

impl<U: Copy + Ord + Hash, L: Copy + Eq + Hash> Equations<U, L> {
    pub(crate) fn new() -> Self {
        Self { rows: OrderedMap::new(), users: HashMap::default(), ledger: Ledger::default() }
    }

    pub(crate) fn has(&self, unknown: U) -> bool {
        self.rows.contains_key(&unknown)
    }

    pub(crate) fn define(
        &mut self,
        regexes: &mut Regexes<L>,
        budget: &Budget,
        unknown: U,
        constant: Regex<L>,
        terms: &[(Regex<L>, U)],
    ) -> Work {
        let mut row = Row { constant, coefficients: OrderedMap::new() };
        for &(coefficient, next) in terms {
            row.add(regexes, budget, next, coefficient)?;
            self.users.entry(next).or_default().insert(unknown);
        }
        self.ledger.charge(ROW_BYTES + COEFFICIENT_BYTES * terms.len());
        self.rows.insert(unknown, row);
        Ok(())
    }

    /// Adds each unknown to `solved`, which has those that have no equation here. The cheapest goes
    /// first, so a chain collapses before its loop, and an inner loop before an outer one.
    pub(crate) fn solve(
        mut self,
        regexes: &mut Regexes<L>,
        budget: &Budget,
        solved: &mut HashMap<U, Regex<L>>,
    ) -> Work {
        let costs = self.rows.keys().map(|&unknown| Reverse((self.cost(unknown), unknown)));
        let mut cheapest: BinaryHeap<_> = costs.collect();
        let mut eliminated = Vec::new();
        while let Some(Reverse((cost, unknown))) = cheapest.pop() {
            match self.cost(unknown) {
                now if now > cost => cheapest.push(Reverse((now, unknown))),
                _ => eliminated
                    .extend(self.eliminate(regexes, budget, unknown)?.map(|row| (unknown, row))),
            }
        }
        for (unknown, row) in eliminated.into_iter().rev() {
            budget.ticks(row.coefficients.len())?;
            let terms = row.coefficients.iter().map(|(next, &m)| regexes.seq(m, solved[next]));
            let terms: Vec<_> = terms.chain([row.constant]).collect();
            solved.insert(unknown, regexes.sum(terms));
        }
        Ok(())
    }

    /// How many coefficients eliminating `unknown` would touch.
    fn cost(&self, unknown: U) -> Option<usize> {
        Some(
            self.rows.get(&unknown)?.coefficients.len()
                * self.users.get(&unknown).map_or(0, OrderedSet::len),
        )
    }

    /// Removes the unknown's row, solved by Arden's rule, and substitutes it into the others.
    fn eliminate(
        &mut self,
        regexes: &mut Regexes<L>,
        budget: &Budget,
        unknown: U,
    ) -> Work<Option<Row<U, L>>> {
        let Some(mut row) = self.rows.remove(&unknown) else { return Ok(None) };
        let repeat = regexes.star(row.coefficients.remove(&unknown).unwrap_or(Regex::ZERO));
        row.constant = regexes.seq(repeat, row.constant);
        row.coefficients.update(|next, coefficient| {
            *coefficient = regexes.seq(repeat, *coefficient);
            self.users.entry(*next).or_default().remove(&unknown);
        });
        for user in self.users.remove(&unknown).unwrap_or_default() {
            let Some(other) = self.rows.get_mut(&user) else { continue };
            let before = other.coefficients.remove(&unknown).unwrap_or(Regex::ZERO);
            let constant = regexes.seq(before, row.constant);
            other.constant = regexes.sum([other.constant, constant]);
            for (&next, &coefficient) in &row.coefficients {
                let coefficient = regexes.seq(before, coefficient);
                other.add(regexes, budget, next, coefficient)?;
                self.ledger.charge(COEFFICIENT_BYTES);
                self.users.entry(next).or_default().insert(user);
            }
        }
        Ok(Some(row))
    }
}

impl<U: Ord, L: Copy + Eq + Hash> Row<U, L> {
    fn add(
        &mut self,
        regexes: &mut Regexes<L>,
        budget: &Budget,
        next: U,
        coefficient: Regex<L>,
    ) -> Work {
        let slot = self.coefficients.get_or(next, Regex::ZERO);
        *slot = regexes.sum([*slot, coefficient]);

        budget.ticks(16)
    }
}
