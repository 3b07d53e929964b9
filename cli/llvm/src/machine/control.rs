//! Runs the blocks of a function.

use super::callees::Routine;
use super::objects::{Kind, Object};
use super::path::{Guard, Path};
use super::plan::Element;
use super::{Machine, Over, Step, Work};
use crate::bits::Width;
use crate::gap::{OBJECT_SIZE, RECURSION, Reason};
use crate::program::Source;
use crate::reader::Unread;
use crate::reader::ir::{BlockId, Operand, Operation, Register, Terminator};
use crate::value::{Expr, ObjectId};
use std::collections::BTreeMap;
use std::mem::take;
use std::rc::Rc;

/// Where paths wait that have returned.
const RETURNED: BlockId = BlockId(usize::MAX);

/// One call.
pub(super) struct Frame<'f> {
    pub(super) routine: &'f Routine,
    /// Only those of the block at hand mean anything.
    registers: Vec<Option<Expr>>,
    locals: Vec<ObjectId>,
}

/// The paths in a function or in a loop, by the block that each waits at.
pub(super) struct Region {
    pub(super) waiting: BTreeMap<BlockId, Vec<Path>>,
    /// A guard that just its runs meet, for a path that has all of them.
    pub(super) whole: Option<Guard>,
}

impl Region {
    pub(super) fn starting(block: BlockId, paths: Vec<Path>) -> Self {
        let whole = if let [only] = &paths[..] { Some(only.guard.clone()) } else { None };
        Self { waiting: BTreeMap::from([(block, paths)]), whole }
    }

    pub(super) fn add(&mut self, block: BlockId, paths: impl IntoIterator<Item = Path>) {
        paths.into_iter().for_each(|path| self.waiting.entry(block).or_default().push(path));
    }
}

impl Machine<'_> {
    /// Gives the paths that return.
    pub(super) fn enter(
        &mut self,
        routine: &Routine,
        arguments: &[Expr],
        results: &[Width],
    ) -> Step<Vec<Path>> {
        let function = &routine.function;
        self.spend(function.widths.len() / Work::COPIES_PER_STEP)?;
        let wanted = function.parameters.iter().map(|parameter| function.widths[parameter.0]);
        if !wanted.eq(arguments.iter().map(|&argument| self.exprs.width(argument))) {
            return self.give_up(Reason::Undefined);
        }
        if self.stack.iter().filter(|call| call.0 == routine.symbol).count() == RECURSION {
            return self.give_up(Reason::Recursion);
        }
        let mut frame =
            Frame { routine, registers: vec![None; function.widths.len()], locals: Vec::new() };
        function
            .parameters
            .iter()
            .zip(arguments)
            .for_each(|(parameter, &value)| frame.registers[parameter.0] = Some(value));
        self.path.values =
            routine.plan.live[0].iter().map(|register| frame.registers[register.0]).collect();
        let mut region = Region::starting(BlockId(0), vec![take(&mut self.path)]);

        self.stack.push((routine.symbol, None));
        crate::deep(|| self.run(&mut frame, &routine.plan.order, &mut region));
        self.stack.pop();

        for path in take(&mut region.waiting).into_values().flatten() {
            self.path = path;
            for local in &frame.locals {
                self.path.memory.contents.remove(local);
                self.path.memory.idle.remove(local);
            }
            let fits = |(value, &width): (&Option<Expr>, _)| {
                value.is_none_or(|value| self.exprs.width(value) == width)
            };
            if self.path.values.len() == results.len()
                && self.path.values.iter().zip(results).all(fits)
            {
                region.add(RETURNED, [take(&mut self.path)]);
            } else {
                let _ = self.give_up::<()>(Reason::Undefined);
            }
        }
        Ok(self.gather(&mut region, RETURNED))
    }

    /// Takes and merges the paths that wait at a block.
    pub(super) fn gather(&mut self, region: &mut Region, block: BlockId) -> Vec<Path> {
        let mut paths = self.merge_all(region.waiting.remove(&block).unwrap_or_default());
        if let ([only], Some(whole)) = (&mut paths[..], &region.whole)
            && region.waiting.is_empty()
        {
            only.guard.clone_from(whole);
        }
        paths
    }

    pub(super) fn run(&mut self, frame: &mut Frame<'_>, order: &[Element], region: &mut Region) {
        self.work.count(order.len() / Work::COPIES_PER_STEP);
        for element in order {
            match element {
                Element::Loop(nest) => crate::deep(|| self.run_loop(frame, nest, region)),
                Element::Block(block) => {
                    for path in self.gather(region, *block) {
                        self.path = frame.receive(&frame.routine.plan.live[block.0], path);
                        let _ = self.run_block(frame, *block, 0, region);
                    }
                }
            }
        }
    }

    /// The caller's registers stay as they were at a call, so each path that returns can go on from them.
    fn run_block(
        &mut self,
        frame: &mut Frame<'_>,
        id: BlockId,
        from: usize,
        region: &mut Region,
    ) -> Step {
        let block = &frame.routine.function.blocks[id.0];
        for (index, operation) in block.operations.iter().enumerate().skip(from) {
            self.go_to(operation.at);
            self.spend(1)?;
            let Operation::Call { results, callee, arguments } = &operation.what else {
                self.perform(frame, id, &operation.what)?;
                continue;
            };
            let widths: Vec<_> = results.iter().map(|result| frame.width(*result)).collect();
            let arguments: Vec<_> =
                arguments.iter().map(|&argument| self.read(frame, argument)).collect();
            let callee = self.read(frame, *callee);
            let mut paths = self.call_address(callee, &arguments, &widths);
            let last = paths.pop().ok_or(Over)?;
            for path in paths {
                self.path = frame.receive(results, path);
                let _ = crate::deep(|| self.run_block(frame, id, index + 1, region));
            }
            self.path = frame.receive(results, last);
        }
        self.go_to(block.end.at);
        self.spend(1)?;
        self.leave(frame, id, region)
    }

    fn perform(&mut self, frame: &mut Frame<'_>, block: BlockId, operation: &Operation) -> Step {
        let (result, value) = match *operation {
            Operation::Copy(result, value) => (result, self.read(frame, value)),
            Operation::Binary(result, operator, a, b) => {
                let [a, b] = [a, b].map(|operand| self.read(frame, operand));
                (result, self.binary(operator, a, b))
            }
            Operation::Compare(result, relation, a, b) => {
                let [a, b] = [a, b].map(|operand| self.read(frame, operand));
                (result, self.compare(relation, a, b))
            }
            Operation::Select(result, condition, a, b) => {
                let [condition, a, b] = [condition, a, b].map(|operand| self.read(frame, operand));
                (result, self.select(condition, a, b))
            }
            Operation::Resize(result, sign, value) => {
                let value = self.read(frame, value);
                (result, self.resize(sign, value, frame.width(result)))
            }
            Operation::FloatingPoint(result) => {
                (result, self.input_if(Expr::TRUE, frame.width(result), Source::FloatingPoint))
            }
            Operation::Alloca { size, .. } if size > OBJECT_SIZE => {
                return self.give_up(Reason::LargeObject);
            }
            Operation::Alloca { result, size, align } if block == BlockId(0) => {
                let object = self.objects.add(Object { size, align, kind: Kind::Stack });
                frame.locals.push(object);
                self.path.memory.contents.insert(object, Rc::default());
                (result, self.exprs.pointer(object, 0))
            }
            Operation::Load { result, address } => {
                let address = self.read(frame, address);
                (result, self.load(address, frame.width(result))?)
            }
            Operation::Store { value, address } => {
                let [value, address] = [value, address].map(|operand| self.read(frame, operand));
                return self.store(address, value);
            }
            Operation::Alloca { .. } | Operation::Call { .. } => {
                return self.give_up(Reason::Unread(Unread::text("alloca")));
            }
        };
        frame.registers[result.0] = Some(value);
        Ok(())
    }

    fn read_if_defined(&mut self, frame: &Frame<'_>, operand: Operand) -> Option<Expr> {
        match operand {
            Operand::Constant(constant) => self.constant(constant),
            Operand::Register(register) => {
                let value = frame.registers[register.0]?;
                if self.exprs.is_address(value) {
                    self.work.count(self.exprs.targets(value).len() - 1);
                }
                Some(self.path.facts.simplified(&mut self.exprs, value))
            }
        }
    }

    fn read(&mut self, frame: &Frame<'_>, operand: Operand) -> Expr {
        self.read_if_defined(frame, operand).unwrap_or_else(|| match operand {
            Operand::Constant(constant) => self.exprs.number(constant.width(), 0),
            Operand::Register(register) => self.exprs.number(frame.width(register), 0),
        })
    }

    fn leave(&mut self, frame: &Frame<'_>, id: BlockId, region: &mut Region) -> Step {
        let (on, cases, default) = match &frame.routine.function.blocks[id.0].end.what {
            Terminator::Switch { on, cases, default } => (self.read(frame, *on), cases, *default),
            Terminator::Unreachable => return self.give_up(Reason::Undefined),
            Terminator::Unread(unread) => return self.give_up(Reason::Unread(unread.clone())),
            Terminator::Return(values) => {
                self.path.values =
                    values.iter().map(|&value| self.read_if_defined(frame, value)).collect();
                region.add(RETURNED, [take(&mut self.path)]);
                return Ok(());
            }
        };
        let mut arms = self.arms(on, cases, default);
        // A way out is no branch, since it leaves the guard as it is.
        let dooms = &frame.routine.dooms;
        for (condition, to) in
            arms.extract_if(.., |arm| dooms[arm.1.0].is_some()).collect::<Vec<_>>()
        {
            if let Some(doom) = &dooms[to.0] {
                self.go_to(doom.at);
                self.exit_if(condition, doom.what.clone())?;
            }
        }
        let (last_condition, last) = arms.pop().ok_or(Over)?;
        for (condition, to) in arms {
            self.spend(1)?;
            let (taken, goes_on) = self.split_off(condition);
            if let Some(taken) = taken {
                let rest = std::mem::replace(&mut self.path, taken);
                let _ = self.jump(frame, id, to, region);
                self.path = rest;
            }
            goes_on.then_some(()).ok_or(Over)?;
        }
        self.path.facts.learn(&self.exprs, last_condition, true).map_err(|_| Over)?;
        self.jump(frame, id, last, region)
    }

    /// Just one of their conditions holds.
    fn arms(
        &mut self,
        on: Expr,
        cases: &[(u128, BlockId)],
        default: BlockId,
    ) -> Vec<(Expr, BlockId)> {
        self.work.count(cases.len());
        if let Some(value) = self.exprs.constant(on) {
            return vec![(
                Expr::TRUE,
                cases.iter().find(|case| case.0 == value).map_or(default, |case| case.1),
            )];
        }
        let on = if cases.len() > 1 { self.integer(on) } else { on };
        let conditions = self.which_of(on, cases.iter().map(|case| case.0));
        conditions.into_iter().zip(cases.iter().map(|case| case.1).chain([default])).collect()
    }

    /// For each number, the condition that `word` is it. Then, that it is none of them.
    pub(super) fn which_of(
        &mut self,
        word: Expr,
        numbers: impl Iterator<Item = u128>,
    ) -> Vec<Expr> {
        let (mut conditions, mut is_other) = (Vec::new(), Expr::TRUE);
        for number in numbers {
            let is_it = self.is(word, number);
            conditions.push(is_it);
            let is_not = self.exprs.not(is_it);
            is_other = self.exprs.and(is_other, is_not);
        }
        conditions.push(is_other);
        conditions
    }

    fn jump(&mut self, frame: &Frame<'_>, from: BlockId, to: BlockId, region: &mut Region) -> Step {
        let (phis, live) =
            (&frame.routine.function.blocks[to.0].phis, &frame.routine.plan.live[to.0]);
        self.spend(phis.len() + live.len() / Work::COPIES_PER_STEP)?;
        self.path.values = live.iter().map(|register| frame.registers[register.0]).collect();
        for phi in phis {
            let Ok(position) = live.binary_search(&phi.result) else { continue };
            let Some(&(_, operand)) = phi.sources.iter().find(|source| source.0 == from) else {
                return self.give_up(Reason::Unread(Unread::text("phi")));
            };
            self.path.values[position] = self.read_if_defined(frame, operand);
        }
        region.add(to, [take(&mut self.path)]);
        Ok(())
    }
}

impl Frame<'_> {
    /// Moves a path's values into registers.
    fn receive(&mut self, registers: &[Register], mut path: Path) -> Path {
        debug_assert_eq!(registers.len(), path.values.len());
        registers
            .iter()
            .zip(path.values.drain(..))
            .for_each(|(register, value)| self.registers[register.0] = value);
        path
    }

    fn width(&self, register: Register) -> Width {
        self.routine.function.widths[register.0]
    }
}
