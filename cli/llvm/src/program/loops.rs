//! The term for a loop.

use super::term::{Encoder, STRETCH, name};
use super::{Carried, Loop};
use crate::bits::Width;
use crate::value::{Expr, Node};
use kmt::{Block, Error};
use kmt_theories::Typed;
use std::collections::BTreeSet;
use std::mem::replace;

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
    after: Block,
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
        let (enters, rounds) =
            (self.operands.test(whole.when)?, Rounds { whole, carried, after: self.graph.block() });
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
        self.update(&rounds.carried)?;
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

    /// Gives each its next value, as if at once. One that others still read goes by way of a spare.
    fn update(&mut self, carried: &[&Carried]) -> Result<(), Error> {
        let carried: Vec<_> =
            carried.iter().filter(|it| it.next != self.exprs.read(it.variable)).copied().collect();
        // Any parts that get variables are worked out now, from the old values.
        carried.iter().try_for_each(|each| self.operands.operand(each.next).map(drop))?;
        let (reads, mut spares) = (self.reads(&carried), Vec::new());
        let mut readers = vec![0_usize; carried.len()];
        reads.iter().flatten().for_each(|&read| readers[read] += 1);
        let mut left = BTreeSet::from_iter(0..carried.len());
        while let Some(&next) = left.iter().min_by_key(|&&it| {
            (
                readers[it] > 0,
                if readers[it] > 0 { self.width(carried[it].variable) } else { Width::BOOL },
            )
        }) {
            let (variable, width) = (carried[next].variable, self.width(carried[next].variable));
            let mut place = self.operands.place(name(variable), width)?;
            if readers[next] > 0 {
                let spare = self.operands.target(format!("next_{}", name(variable)), width)?;
                spares.push(Typed::assign(place, spare.read()?)?);
                place = spare;
            }
            self.assign(place, carried[next].next)?;
            left.remove(&next);
            reads[next].iter().for_each(|&read| readers[read] -= 1);
        }
        self.operands.steps.extend(spares);
        Ok(())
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
