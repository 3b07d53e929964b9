//! What a call leads to.

use super::intrinsics::Intrinsic;
use super::library::Service;
use super::objects::Kind;
use super::path::Path;
use super::plan::Plan;
use super::{Machine, Over, Step};
use crate::bits::Width;
use crate::gap::Reason;
use crate::program::{Exit, Source};
use crate::reader::ir::{
    Block, Constant, Function, Located, Operand, Operation, Symbol, Terminator,
};
use crate::reader::{Unread, demangled};
use crate::value::{Expr, Target};
use std::rc::Rc;

const HOOKS: &str = "kmt_proof::__private::hooks::";

/// Blocks times registers. Planning a function can take that many steps, and is not interrupted.
const MOST_LIVENESS: usize = 200_000_000;

/// Functions that start a panic, or do nothing but word one. To list one that might not would only make
/// failures that their replay refutes.
const PANICS: &[&str] = &[
    "core::panicking::",
    "std::panicking::begin_panic",
    "std::panicking::panic_with_hook",
    "std::panicking::rust_panic",
    "std::panicking::resume_unwind",
    "__rustc::rust_begin_unwind",
    "__rustc::rust_panic",
    "core::str::slice_error_fail",
];

#[derive(Clone)]
pub(super) enum Callee {
    Routine(Rc<Routine>),
    Exit(Exit),
    Draw(Width),
    IsRecording,
    Intrinsic(Intrinsic),
    FloatingPoint,
    Service(Service),
}

pub(super) struct Routine {
    pub(super) symbol: Symbol,
    pub(super) function: Function,
    pub(super) plan: Plan,
    /// By block, the exit that every run from it takes before it does anything else that counts.
    pub(super) dooms: Vec<Option<Located<Exit>>>,
}

fn hook(name: &str) -> Option<Callee> {
    // The optimizer adds a suffix to a copy.
    match name.strip_prefix(HOOKS)?.split('.').next()? {
        "is_recording" => Some(Callee::IsRecording),
        "drop_run" => Some(Callee::Exit(Exit::Dropped)),
        other => Width::new(other.strip_prefix("draw_")?.parse().ok()?).map(Callee::Draw),
    }
}

fn intrinsic(name: &str) -> Callee {
    let is_float = name.split('.').any(|part| ["f16", "f32", "f64", "f128"].contains(&part));
    match Intrinsic::named(name) {
        Some(intrinsic) => Callee::Intrinsic(intrinsic),
        None if is_float => Callee::FloatingPoint,
        None if name == "llvm.trap" => Callee::Exit(Exit::Gap(Reason::Abort)),
        None => Callee::Exit(Exit::Gap(Reason::Unread(Unread::text(name)))),
    }
}

impl Machine<'_> {
    /// Gives the paths that return.
    pub(super) fn call_address(
        &mut self,
        address: Expr,
        arguments: &[Expr],
        results: &[Width],
    ) -> Vec<Path> {
        self.for_each_target(address, |this, Target { object, offset, .. }| {
            match object.map(|id| &this.objects[id].kind) {
                Some(&Kind::Function(symbol)) => {
                    let is_start = this.is(offset, 0);
                    let is_inside = this.exprs.not(is_start);
                    this.give_up_if(is_inside, Reason::Outside)?;
                    this.call(symbol, arguments, results)
                }
                Some(Kind::Unmodelled(reason)) => this.give_up(reason.clone()),
                _ => this.give_up(Reason::Outside),
            }
        })
    }

    /// Gives each case of an address a path of its own, and merges what becomes of them.
    fn for_each_target(
        &mut self,
        address: Expr,
        work: impl Fn(&mut Self, Target) -> Step<Vec<Path>>,
    ) -> Vec<Path> {
        let (mut after, targets) = (Vec::new(), self.exprs.targets(address));
        for (index, &target) in targets.iter().enumerate() {
            let (taken, goes_on) =
                self.split_off(if index + 1 == targets.len() { Expr::TRUE } else { target.when });
            let Some(taken) = taken else { continue };
            let rest = std::mem::replace(&mut self.path, taken);
            after.extend(work(self, target).unwrap_or_default());
            self.path = rest;
            if !goes_on {
                break;
            }
        }
        self.merge_all(after)
    }

    /// Gives the paths that return.
    pub(super) fn call(
        &mut self,
        symbol: Symbol,
        arguments: &[Expr],
        results: &[Width],
    ) -> Step<Vec<Path>> {
        let values = match self.callee(symbol) {
            Callee::Routine(routine) => return self.enter(&routine, arguments, results),
            Callee::Exit(exit) => return self.exit_if(Expr::TRUE, exit).and(Err(Over)),
            Callee::Draw(width) => vec![self.input_if(Expr::TRUE, width, Source::Any)],
            Callee::IsRecording => vec![Expr::FALSE],
            Callee::FloatingPoint => results
                .iter()
                .map(|&width| self.input_if(Expr::TRUE, width, Source::FloatingPoint))
                .collect(),
            Callee::Intrinsic(intrinsic) => self.intrinsic(intrinsic, arguments, results)?,
            Callee::Service(service)
                if service.frees()
                    && let [block, rest @ ..] = arguments
                    && self.exprs.targets(*block).len() > 1 =>
            {
                return Ok(self.for_each_target(*block, |this, target| {
                    let block = this.exprs.address(vec![Target { when: Expr::TRUE, ..target }]);
                    this.call(symbol, &[&[block], rest].concat(), results)
                }));
            }
            Callee::Service(service) => self.serve(service, arguments)?.into_iter().collect(),
        };
        // The optimizer drops a result that nobody reads.
        let values = if results.is_empty() { Vec::new() } else { values };
        if !values.iter().map(|&value| self.exprs.width(value)).eq(results.iter().copied()) {
            return self.give_up(Reason::Unread(Unread::text(self.reader.module.name(symbol))));
        }
        self.path.values = values.into_iter().map(Some).collect();
        Ok(vec![std::mem::take(&mut self.path)])
    }

    fn callee(&mut self, symbol: Symbol) -> Callee {
        if let Some(known) = self.callees.get(&symbol) {
            return known.clone();
        }
        // Only the search for dooms can see this, by way of recursion, and to that it is an unknown call.
        self.callees.insert(symbol, Callee::IsRecording);
        let callee = self.identify(symbol);
        self.callees.insert(symbol, callee.clone());
        callee
    }

    fn identify(&mut self, symbol: Symbol) -> Callee {
        let name = demangled(self.reader.module.name(symbol));
        let is_defined = self.reader.module.function_text(symbol).is_some();
        match Service::named(&name, is_defined) {
            Some(service) => Callee::Service(service),
            None if let Some(hook) = hook(&name) => hook,
            None if PANICS.iter().any(|start| name.starts_with(start)) => Callee::Exit(Exit::Panic),
            None if name.starts_with("llvm.") => intrinsic(&name),
            None => match self.reader.function(symbol) {
                Ok(function) if function.blocks.len() * function.widths.len() > MOST_LIVENESS => {
                    Callee::Exit(Exit::Gap(Reason::LongCode))
                }
                Ok(function) => {
                    Callee::Routine(Rc::new(crate::deep(|| self.routine(symbol, function))))
                }
                Err(Unread::Foreign) if name == "abort" => Callee::Exit(Exit::Gap(Reason::Abort)),
                Err(Unread::Foreign) => Callee::Exit(Exit::Gap(Reason::Foreign(name))),
                Err(unread) => Callee::Exit(Exit::Gap(Reason::Unread(unread))),
            },
        }
    }

    fn routine(&mut self, symbol: Symbol, function: Function) -> Routine {
        self.work.count(function.widths.len());
        let (plan, mut dooms) = (Plan::new(&function), vec![None; function.blocks.len()]);
        for block in &plan.postorder {
            dooms[block.0] = self.doom(&function.blocks[block.0], &dooms);
        }
        Routine { symbol, function, plan, dooms }
    }

    fn doom(&mut self, block: &Block, dooms: &[Option<Located<Exit>>]) -> Option<Located<Exit>> {
        let last = match &block.end.what {
            Terminator::Unreachable => {
                Located { what: Exit::Gap(Reason::Undefined), at: block.end.at }
            }
            end => {
                let after = end
                    .successors()
                    .into_iter()
                    .map(|to| dooms[to.0].as_ref())
                    .collect::<Option<Vec<_>>>()?;
                after
                    .first()
                    .filter(|first| after.iter().all(|doom| doom.what == first.what))
                    .copied()?
                    .clone()
            }
        };
        for operation in &block.operations {
            let Operation::Call { callee, .. } = operation.what else { continue };
            let Operand::Constant(Constant::Address { symbol, offset: 0 }) = callee else {
                return None;
            };
            let what = match self.callee(symbol) {
                Callee::Exit(exit) => exit,
                Callee::Routine(routine) => {
                    routine.dooms[0].as_ref().filter(|doom| doom.what == Exit::Panic)?.what.clone()
                }
                Callee::Intrinsic(_) | Callee::FloatingPoint | Callee::Service(_) => continue,
                Callee::Draw(_) | Callee::IsRecording => return None,
            };
            return Some(Located { what, at: operation.at });
        }
        Some(last)
    }
}
