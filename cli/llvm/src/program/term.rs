//! The term whose traces are the runs that meet a goal.

use super::loops::{Loops, Update};
use super::operands::{Operands, Sharing, number};
use super::slice::Slice;
use super::{Program, Statement};
use crate::bits::Width;
use crate::value::{Expr, Exprs, Variable};
use kmt::typed::Place;
use kmt::{Error, FlowBlock, FlowGraph, Term, Test};
use kmt_theories::Typed;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;
use std::rc::Rc;

/// A trace ends by setting it to the position of its stretch.
pub(super) const STRETCH: &str = "stretch";

const STRETCH_BITS: u32 = 20;

pub(super) struct Encoding<'p> {
    pub(super) term: Term<Typed>,
    pub(super) declared: BTreeMap<String, Width>,
    /// Statements with no loop among them. A run makes all their inputs, and then meets their exits.
    pub(super) stretches: Vec<&'p [Statement]>,
}

pub(super) struct Encoder<'p> {
    pub(super) exprs: &'p Exprs,
    pub(super) slice: &'p Slice<'p>,
    pub(super) operands: Operands<'p>,
    pub(super) graph: FlowGraph<Typed>,
    /// Where the steps of `operands` start from.
    pub(super) at: FlowBlock,
    pub(super) goal: FlowBlock,
    stretches: Vec<&'p [Statement]>,

    pub(super) loops: Loops,
    /// For each loop, by its first variable.
    pub(super) updates: BTreeMap<Option<Variable>, Rc<[Update<'p>]>>,
}

pub(super) fn name(variable: Variable) -> String {
    format!("v{}", variable.0)
}

impl Program<'_> {
    pub(super) fn encode<'p>(
        &'p self,
        slice: &'p Slice<'p>,
        sharing: Sharing,
        loops: Loops,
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
            updates: BTreeMap::new(),

            loops,
        };
        encoder.statements(slice.statements, false)?;
        // With these at 0, there is one start.
        let unset = take(&mut encoder.operands.passing);
        let start = encoder.zeros(unset)?.into_iter().chain([encoder.graph.term(start, goal)?]);
        Ok(Encoding {
            term: Term::seq(start),
            declared: encoder.operands.declared,
            stretches: encoder.stretches,
        })
    }
}

impl<'p> Encoder<'p> {
    pub(super) fn zeros(
        &mut self,
        variables: impl IntoIterator<Item = (String, Width)>,
    ) -> Result<Vec<Term<Typed>>, Error> {
        let distinct = BTreeSet::from_iter(variables).into_iter();
        distinct
            .map(|(name, width)| {
                Typed::assign(self.operands.place(name, width)?, number(width, 0)?)
            })
            .collect()
    }

    pub(super) fn width(&self, variable: Variable) -> Width {
        self.exprs.width(self.exprs.read(variable))
    }

    pub(super) fn assign(&mut self, place: Place, value: Expr) -> Result<(), Error> {
        let step = Typed::assign(place, self.operands.operand(value)?)?;
        self.operands.steps.push(step);
        Ok(())
    }

    /// Ends the steps so far at a block, from which the next go on.
    pub(super) fn go_to(&mut self, block: FlowBlock) -> FlowBlock {
        self.graph.edge(self.at, Term::seq(take(&mut self.operands.steps)), block);
        self.at = block;
        block
    }

    pub(super) fn pause(&mut self) -> FlowBlock {
        let block = self.graph.block();
        self.go_to(block)
    }

    pub(super) fn statements(
        &mut self,
        statements: &'p [Statement],
        is_repeated: bool,
    ) -> Result<(), Error> {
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
            // Only a run through a loop can be too long to list.
            let position = Width::of(STRETCH_BITS);
            let mark = match self.operands.has_looped {
                true => Typed::assign(
                    self.operands.target(STRETCH.into(), position)?,
                    number(position, self.stretches.len() as u128)?,
                )?,
                false => Term::one(),
            };
            self.stretches.push(stretch);
            let from = self.pause();
            self.graph.edge(from, Term::seq([wanted.into(), mark]), self.goal);
        }
        self.operands.steps.push(Test::all(exits.into_iter().map(|(leaves, _)| !leaves)).into());
        Ok(())
    }

    /// In a loop it is chosen only where it is needed, since a search of states tries each value.
    fn input(&mut self, variable: Variable, when: Expr) -> Result<(), Error> {
        let (place, zero) = (
            self.operands.target(name(variable), self.width(variable))?,
            number(self.width(variable), 0)?,
        );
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
}
