//! The term for a loop.

use super::term::{Encoder, STRETCH, name};
use super::{Carried, Loop};

use crate::value::{Expr, Node};
use kmt::{Error, FlowBlock};
use kmt_theories::Typed;
use std::collections::BTreeSet;
use std::mem::replace;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub(super) enum Loops {
    Exact,
    /// For k-induction, with this k (Donaldson, Haller, Kroening and Rümmer, SAS 2011). The term has no loop,
    /// and has more runs: any of more than k rounds is among those whose last k + 1 start anywhere.
    Inductive(usize),
}

/// One loop, as it is being written.
struct Rounds<'p> {
    whole: &'p Loop,
    carried: Vec<&'p Carried>,
    updates: Rc<[Update<'p>]>,
    after: FlowBlock,
}

pub(super) struct Update<'p> {
    of: &'p Carried,
    /// Whether a later one reads the old value.
    needs_spare: bool,
}

impl<'p> Encoder<'p> {
    pub(super) fn repeat(&mut self, whole: &'p Loop) -> Result<(), Error> {
        let carried: Vec<_> =
            whole.carried.iter().filter(|it| self.slice.variables.contains(&it.variable)).collect();
        for each in &carried {
            self.operands
                .target(name(each.variable), self.width(each.variable))
                .and_then(|place| self.assign(place, each.first))?;
        }
        // Induction writes an inner loop many times.
        let key = carried.first().map(|it| it.variable);
        let updates =
            self.updates.get(&key).cloned().unwrap_or_else(|| self.order_of_updates(&carried));
        self.updates.insert(key, updates.clone());
        let (enters, rounds) = (
            self.operands.test(whole.when)?,
            Rounds { whole, carried, updates, after: self.graph.block() },
        );
        let (before, mark) = (self.pause(), self.operands.mark());
        if whole.when != Expr::TRUE {
            self.graph.edge(before, !&enters, rounds.after);
        }
        self.operands.steps.push(enters.into());
        self.operands.has_looped = true;
        match self.loops {
            Loops::Exact => {
                let head = self.pause();
                self.round(&rounds, true)?;
                self.go_to(head);
            }
            Loops::Inductive(depth) => self.induct(&rounds, depth)?,
        }
        self.operands.forget_since(mark);
        self.at = rounds.after;
        Ok(())
    }

    /// The steps go on to the start of the next.
    fn round(&mut self, rounds: &Rounds<'p>, may_be_last: bool) -> Result<(), Error> {
        let outside = self.operands.passing.len();
        self.statements(&rounds.whole.body, true)?;
        let (again, end) = (self.operands.test(rounds.whole.again)?, self.pause());
        if may_be_last {
            self.graph.edge(end, !&again, rounds.after);
        }
        self.operands.steps.push(again.into());
        self.update(&rounds.updates)?;
        let inside: Vec<_> =
            self.operands.passing[outside..].iter().filter(|it| it.0 != STRETCH).cloned().collect();
        let zeros = self.zeros(inside)?;
        self.operands.steps.extend(zeros);
        Ok(())
    }

    fn induct(&mut self, rounds: &Rounds<'p>, depth: usize) -> Result<(), Error> {
        let start = self.pause();
        (0..depth).try_for_each(|_| self.round(rounds, true))?;
        self.operands.steps.clear();
        self.at = start;
        for each in &rounds.carried {
            let place = self.operands.target(name(each.variable), self.width(each.variable))?;
            self.operands.steps.push(Typed::havoc(place)?);
        }
        // A run that got further took no exit in these.
        let goal = replace(&mut self.goal, self.graph.block());
        (0..depth).try_for_each(|_| self.round(rounds, false))?;
        self.goal = goal;
        self.round(rounds, true).map(|()| self.operands.steps.clear())
    }

    /// Gives each its next value, as if at once.
    fn update(&mut self, updates: &[Update<'_>]) -> Result<(), Error> {
        // Any parts that get variables are worked out now, from the old values.
        updates.iter().try_for_each(|update| self.operands.operand(update.of.next).map(drop))?;
        let mut spares = Vec::new();
        for &Update { of: &Carried { variable, next, .. }, needs_spare } in updates {
            let mut place = self.operands.place(name(variable), self.width(variable))?;
            if needs_spare {
                let spare = self
                    .operands
                    .target(format!("next_{}", name(variable)), self.width(variable))?;
                spares.push(Typed::assign(place, spare.read()?)?);
                place = spare;
            }
            self.assign(place, next)?;
        }
        self.operands.steps.extend(spares);
        Ok(())
    }

    /// First one that no other still reads, or else the narrowest.
    fn order_of_updates(&self, carried: &[&'p Carried]) -> Rc<[Update<'p>]> {
        let carried: Vec<_> =
            carried.iter().filter(|it| it.next != self.exprs.read(it.variable)).copied().collect();
        let (reads, mut readers, mut updates) =
            (self.reads(&carried), vec![0_usize; carried.len()], Vec::new());
        reads.iter().flatten().for_each(|&read| readers[read] += 1);
        let mut left = BTreeSet::from_iter(0..carried.len());
        let cost = |readers: &[usize], it: usize| {
            (readers[it] > 0).then(|| self.width(carried[it].variable))
        };
        while let Some(next) = left.iter().copied().min_by_key(|&it| cost(&readers, it)) {
            updates.push(Update { of: carried[next], needs_spare: readers[next] > 0 });
            left.remove(&next);
            reads[next].iter().for_each(|&read| readers[read] -= 1);
        }
        updates.into()
    }

    /// For each, the positions of the others that its next value reads.
    fn reads(&self, carried: &[&Carried]) -> Vec<Vec<usize>> {
        let first = carried.first().map(|it| it.variable);
        let order = self
            .exprs
            .below(carried.iter().map(|it| it.next), |part| self.exprs[part].newest >= first);
        let mut reads = vec![Vec::new(); carried.len()];
        for (group, members) in carried.chunks(128).enumerate() {
            let mut sets = vec![0_u128; order.len()];
            let set = |sets: &[u128], expr| {
                order.binary_search(&expr).map_or(0, |position| sets[position])
            };
            for (position, &expr) in order.iter().enumerate() {
                sets[position] = match &self.exprs[expr].node {
                    Node::Variable(variable) => members
                        .iter()
                        .position(|it| it.variable == *variable)
                        .map_or(0, |bit| 1 << bit),
                    node => node.parts().fold(0, |all, part| all | set(&sets, part)),
                };
            }
            for (own, each) in carried.iter().enumerate() {
                let read = set(&sets, each.next);
                let positions =
                    (0..128).filter(|bit| read >> bit & 1 == 1).map(|bit| group * 128 + bit);
                reads[own].extend(positions.filter(|&other| other != own));
            }
        }
        reads
    }
}
