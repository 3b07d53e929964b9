//! The term whose traces are the runs that meet a goal.

use super::operands::{Operands, Sharing, number};
use super::slice::Slice;
use super::{Carried, Loop, Program, Statement};
use crate::bits::Width;
use crate::value::{Expr, Exprs, Node, Variable};
use kmt::typed::Place;
use kmt::{Block, Error, FlowGraph, Term, Test};
use kmt_theories::Typed;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

/// A trace ends by setting it to the position of its stretch.
pub(super) const STRETCH: &str = "stretch";

pub(super) struct Encoding<'p> {
    pub(super) term: Term<Typed>,
    pub(super) declared: BTreeMap<String, Width>,
    /// Statements with no loop among them. A run makes all their inputs, and then meets their exits.
    pub(super) stretches: Vec<&'p [Statement]>,
}

struct Encoder<'p> {
    exprs: &'p Exprs,
    slice: &'p Slice<'p>,
    operands: Operands<'p>,
    graph: FlowGraph<Typed>,
    /// Where the steps of `operands` start from.
    at: Block,
    goal: Block,
    stretches: Vec<&'p [Statement]>,
}

pub(super) fn name(variable: Variable) -> String {
    format!("v{}", variable.0)
}

impl Program<'_> {
    pub(super) fn encode<'p>(
        &'p self,
        slice: &'p Slice<'p>,
        sharing: Sharing,
    ) -> Result<Encoding<'p>, Error> {
        let mut graph = FlowGraph::new();
        let (start, goal, operands) =
            (graph.block(), graph.block(), Operands::new(&self.exprs, sharing));
        let mut encoder = Encoder {
            exprs: &self.exprs,
            slice,
            operands,
            graph,
            at: start,
            goal,
            stretches: Vec::new(),
        };
        encoder.statements(slice.statements, false)?;
        Ok(Encoding {
            term: encoder.graph.term(start, goal)?,
            declared: encoder.operands.declared,
            stretches: encoder.stretches,
        })
    }
}

impl<'p> Encoder<'p> {
    fn place(&mut self, variable: Variable) -> Result<Place, Error> {
        self.operands.place(name(variable), self.width(variable))
    }

    fn width(&self, variable: Variable) -> Width {
        self.exprs.width(self.exprs.read(variable))
    }

    fn assign(&mut self, place: Place, value: Expr) -> Result<(), Error> {
        let step = Typed::assign(place, self.operands.operand(value)?)?;
        self.operands.steps.push(step);
        Ok(())
    }

    /// Ends the steps so far at a block, from which the next go on.
    fn go_to(&mut self, block: Block) -> Block {
        self.graph.edge(self.at, Term::seq(take(&mut self.operands.steps)), block);
        self.at = block;
        block
    }

    fn pause(&mut self) -> Block {
        let block = self.graph.block();
        self.go_to(block)
    }

    fn statements(&mut self, statements: &'p [Statement], is_repeated: bool) -> Result<(), Error> {
        for part in statements.split_inclusive(|statement| matches!(statement, Statement::Loop(_)))
        {
            match part {
                [stretch @ .., Statement::Loop(inner)] => {
                    self.stretch(stretch, is_repeated)?;
                    crate::deep(|| self.repeat(inner))?;
                }
                stretch => self.stretch(stretch, is_repeated)?,
            }
        }
        Ok(())
    }

    fn stretch(&mut self, stretch: &'p [Statement], is_repeated: bool) -> Result<(), Error> {
        let mut exits = Vec::new();
        for statement in stretch {
            if let Statement::Input { variable, when, .. } = *statement
                && self.slice.variables.contains(&variable)
            {
                self.input(variable, if is_repeated { when } else { Expr::TRUE })?;
            }
            if let Some((when, is_wanted)) = self.slice.goal.exit_at(statement) {
                exits.push((self.operands.test(when)?, is_wanted));
            }
        }
        let wanted =
            exits.iter().rev().fold(None, |later: Option<Test<Typed>>, (leaves, is_wanted)| {
                let later = later.map(|later| Test::all([!leaves, later]));
                if *is_wanted {
                    Some(Test::any([leaves.clone()].into_iter().chain(later)))
                } else {
                    later
                }
            });
        if let Some(wanted) = wanted {
            let width = Width::of(32);
            let mark = Typed::assign(
                self.operands.place(STRETCH.into(), width)?,
                number(width, self.stretches.len() as u128)?,
            )?;
            self.stretches.push(stretch);
            let from = self.pause();
            self.graph.edge(from, Term::seq([wanted.into(), mark]), self.goal);
        }
        self.operands.steps.push(Test::all(exits.into_iter().map(|(leaves, _)| !leaves)).into());
        Ok(())
    }

    /// In a loop it is chosen only where it is needed, since a search of states tries each value.
    fn input(&mut self, variable: Variable, when: Expr) -> Result<(), Error> {
        let (place, zero) = (self.place(variable)?, number(self.width(variable), 0)?);
        let step = match when {
            Expr::TRUE => Typed::havoc(place)?,
            _ => Term::if_else(
                self.operands.test(when)?,
                Typed::havoc(place.clone())?,
                Typed::assign(place, zero)?,
            ),
        };
        self.operands.steps.push(step);
        Ok(())
    }

    fn repeat(&mut self, Loop { when, carried, body, again }: &'p Loop) -> Result<(), Error> {
        let carried: Vec<_> =
            carried.iter().filter(|it| self.slice.variables.contains(&it.variable)).collect();
        for each in &carried {
            self.place(each.variable).and_then(|place| self.assign(place, each.first))?;
        }
        let (enters, after) = (self.operands.test(*when)?, self.graph.block());
        let (before, mark) = (self.pause(), self.operands.mark());
        if *when != Expr::TRUE {
            self.graph.edge(before, !&enters, after);
        }
        self.operands.steps.push(enters.into());
        let head = self.pause();
        self.statements(body, true)?;
        let (again, end) = (self.operands.test(*again)?, self.pause());
        self.graph.edge(end, !&again, after);
        self.operands.steps.push(again.into());
        self.update(&carried)?;
        self.go_to(head);
        self.operands.forget_since(mark);
        self.at = after;
        Ok(())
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
            let mut place = self.place(variable)?;
            if readers[next] > 0 {
                let spare = self.operands.place(format!("next_{}", name(variable)), width)?;
                spares.extend([
                    Typed::assign(place, spare.read()?)?,
                    Typed::assign(spare.clone(), number(width, 0)?)?,
                ]);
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
