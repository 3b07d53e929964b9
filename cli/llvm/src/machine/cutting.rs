//! Makes a loop of the program from one that does not unroll.
//!
//! The body runs once, from summaries in which what varies is variables. That is repeated until the
//! summaries cover every path that enters the loop or goes round it.

use super::Machine;
use super::control::{Frame, Region};
use super::path::{Guard, Path};
use super::plan::Nest;
use super::summary::{Growth, Pattern, Slot, Summary};
use crate::bits::Operator::{Add, LShr, Shl, Sub};
use crate::bits::{Sign, Width};
use crate::gap::{HEAP_SHAPES, Reason};
use crate::program::{Carried, Exit, Loop, Statement};
use crate::reader::ir::BlockId;
use crate::value::{Bounds, Expr, ObjectId, Target, Variable};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Each brings a new set of heap blocks, or widens some bounds.
const PASSES: usize = 4 * HEAP_SHAPES;
const VARIABLES: usize = 4096;

type Shape = Vec<ObjectId>;

pub(super) struct Heads {
    /// The first variable that is set in the loop.
    first: Variable,
    summaries: BTreeMap<Shape, Summary>,
    /// Those that are known to be needed.
    reached: Vec<Shape>,
    /// The heap blocks from before the loop, to which the callers may have addresses.
    older: BTreeSet<ObjectId>,
    /// Those that the paths of each shape have had. Any other that is freed can be used again in the next round.
    spent: BTreeMap<Shape, BTreeSet<ObjectId>>,
}

/// What a variable of the loop stands for.
enum Role {
    /// The position of the shape that a round starts in.
    Shape,
    /// Part of a slot, in the shape at that position.
    Value { shape: usize, slot: Slot, part: Part },
}

type Roles = Vec<(Variable, Role)>;

enum Part {
    /// The position among these of the object that the slot points into.
    Choice(Vec<Option<ObjectId>>),
    /// The offset into this object, which has these bounds, as a count of steps in [`from_zero`] of them.
    Offset(Option<ObjectId>, Bounds),
}

/// The low bits that are the same in all the values.
fn fixed_bits(bounds: Bounds) -> u128 {
    bounds.step.trailing_zeros().into()
}

/// Wider bounds, if they take at most one more bit and leave a variable as the code has it.
fn from_zero(bounds: Bounds) -> Bounds {
    let bits = |bounds: Bounds| Width::fitting(bounds.span).bits();
    let wider = bounds
        .loosened()
        .up_to(bounds.max())
        .filter(|wider| bounds.span > 0 && bits(*wider) <= bits(bounds) + 1);
    wider.unwrap_or(bounds)
}

impl Heads {
    pub(super) fn new(first: Variable, entries: &[Path]) -> Self {
        let older = entries.iter().flat_map(|path| path.memory.used.iter().copied()).collect();
        Self {
            first,
            summaries: BTreeMap::new(),
            reached: Vec::new(),
            older,
            spent: BTreeMap::new(),
        }
    }

    /// That for the path at hand.
    pub(super) fn summary(&mut self, machine: &mut Machine<'_>) -> &mut Summary {
        self.summaries
            .entry(machine.path.memory.shape())
            .or_insert_with(|| machine.summary(self.first))
    }
}

impl Machine<'_> {
    /// Gives the paths that leave.
    pub(super) fn cut(
        &mut self,
        frame: &mut Frame<'_>,
        nest: &Nest,
        mut entries: Vec<Path>,
        mut heads: Heads,
    ) -> Region {
        let outside = self.mark();
        for _ in 0..PASSES {
            self.cover(&mut heads, &mut entries, Growth::Least);
            let (mark, mut roles) = (self.mark(), Vec::new());
            let mut region = Region { waiting: BTreeMap::new(), whole: Some(Guard::default()) };
            region.add(nest.head, self.start_round(&heads, &entries, &mut roles));
            if self.is_exhausted() || roles.len() > VARIABLES {
                break;
            }
            self.open_loops += 1;
            self.run(frame, &nest.body, &mut region);
            self.open_loops -= 1;
            let mut returning = self.gather(&mut region, nest.head);
            if self.cover(&mut heads, &mut returning, Growth::Widened) {
                self.go_back(mark);
                continue;
            }
            let leaving = self.leaving(&mut region);
            let (next, again) = self.values_for(&roles, &heads, &returning);
            let body = self.go_back(mark);
            let (first, when) = self.values_for(&roles, &heads, &entries);
            let carried = roles.iter().zip(first).zip(next);
            let carried = carried
                .map(|((&(variable, _), first), next)| Carried { variable, first, next })
                .collect();
            self.statements.push(Statement::Loop(Loop { when, carried, body, again }));
            return self.after_loop(&entries, when, leaving);
        }
        self.go_back(outside);
        entries.into_iter().for_each(|path| self.abandon(path, Reason::LongCode));
        Region { waiting: BTreeMap::new(), whole: None }
    }

    /// Whether the summaries had to change. It gives up on a path that needs one too many.
    fn cover(&mut self, heads: &mut Heads, paths: &mut Vec<Path>, growth: Growth) -> bool {
        let mut has_changed = false;
        for path in std::mem::take(paths) {
            let shape = path.memory.shape();
            if !heads.reached.contains(&shape) {
                if heads.reached.len() == HEAP_SHAPES {
                    self.abandon(path, Reason::GrowingHeap);
                    continue;
                }
                heads.reached.push(shape.clone());
                has_changed = true;
            }
            let spent = heads.spent.entry(shape).or_default();
            path.memory
                .used
                .intersection(&heads.older)
                .for_each(|&block| has_changed |= spent.insert(block));
            self.path = path;
            let summary = heads.summary(self);
            has_changed |= self.absorb(summary, growth);
            paths.push(std::mem::take(&mut self.path));
        }
        has_changed
    }

    /// A path for each summary. What was known on entry is of values that the loop does not change.
    fn start_round(&mut self, heads: &Heads, entries: &[Path], roles: &mut Roles) -> Vec<Path> {
        let facts = entries
            .iter()
            .map(|path| path.facts.clone())
            .reduce(|a, b| a.join(&self.exprs, &b))
            .unwrap_or_default();
        let conditions =
            self.choice(heads.reached.len(), |variable| roles.push((variable, Role::Shape)));
        let guards = Guard::default().cases(&mut self.exprs, &conditions);
        let paths =
            heads.reached.iter().zip(guards).enumerate().map(|(position, (shape, guard))| {
                let summary = &heads.summaries[shape];
                self.path = Path { guard, facts: facts.clone(), ..summary.fixed.clone() };
                self.path.memory.used =
                    Rc::new(heads.spent[shape].iter().chain(shape).copied().collect());
                for (&slot, pattern) in &summary.varying {
                    self.work.count(1);
                    let value = self.instance(pattern, |variable, part| {
                        roles.push((variable, Role::Value { shape: position, slot, part }))
                    });
                    match (slot, value) {
                        (Slot::Value(position), _) => self.path.values[position] = value,
                        (Slot::Size(block), Some(size)) => {
                            _ = self.path.memory.blocks.insert(block, size)
                        }
                        (Slot::Cell { object, start, .. }, Some(value)) => {
                            self.write_if(Expr::TRUE, object, start, value)
                        }
                        (_, None) => {}
                    }
                }
                std::mem::take(&mut self.path)
            });
        paths.collect()
    }

    /// Conditions of which just one holds, on a new variable if there are several.
    fn choice(&mut self, count: usize, declare: impl FnOnce(Variable)) -> Vec<Expr> {
        if count < 2 {
            return vec![Expr::TRUE; count];
        }
        let variable = self.exprs.variable(Width::fitting(count as u128 - 1));
        declare(variable);
        let chosen = self.exprs.read(variable);
        self.which_of(chosen, 0..count as u128 - 1)
    }

    /// A value of new variables that can be all that the pattern allows.
    fn instance(
        &mut self,
        pattern: &Pattern,
        mut declare: impl FnMut(Variable, Part),
    ) -> Option<Expr> {
        let conditions = self.choice(pattern.len(), |it| {
            declare(it, Part::Choice(pattern.keys().copied().collect()))
        });
        let cases =
            Vec::from_iter(pattern.iter().zip(conditions).map(|((&object, &bounds), when)| {
                let coded = from_zero(bounds);
                let offset = self
                    .word_within(coded, |variable| declare(variable, Part::Offset(object, bounds)));
                self.path.facts.note(&self.exprs, offset, bounds);
                Target { when, object, offset }
            }));
        (!cases.is_empty()).then(|| self.exprs.address(cases))
    }

    fn word_within(&mut self, bounds: Bounds, declare: impl FnOnce(Variable)) -> Expr {
        if bounds.span == 0 {
            return self.exprs.number(bounds.width, bounds.low);
        }
        let most = bounds.span >> fixed_bits(bounds);
        let variable = self.exprs.variable(Width::fitting(most));
        declare(variable);
        // Told this, the solver need not find it out.
        let (steps, most) =
            (self.exprs.read(variable), self.exprs.number(Width::fitting(most), most));
        let is_beyond = self.is_below(most, steps);
        let _ = self.exit_if(is_beyond, Exit::Impossible);
        let wide = self.exprs.resize(Sign::Unsigned, steps, bounds.width);
        let above = self.exprs.by(Shl, wide, fixed_bits(bounds));
        self.exprs.by(Add, above, bounds.low)
    }

    /// What each variable is given by the paths that come to the head, and the condition that one does.
    /// A variable that stands for nothing is 0, so that a search sees no more states than there are.
    fn values_for(&mut self, roles: &Roles, heads: &Heads, paths: &[Path]) -> (Vec<Expr>, Expr) {
        let widths: Vec<_> = roles
            .iter()
            .map(|&(variable, _)| self.exprs.width(self.exprs.read(variable)))
            .collect();
        let mut values: Vec<_> = widths.iter().map(|&width| self.exprs.number(width, 0)).collect();
        let mut is_any = Expr::FALSE;
        for path in paths {
            self.path = path.clone();
            let shape = path.memory.shape();
            let position = heads.reached.iter().position(|reached| *reached == shape);
            debug_assert!(position.is_some());
            let is_this = if paths.len() == 1 { Expr::TRUE } else { path.guard.whole() };
            for (((_, role), &width), value) in roles.iter().zip(&widths).zip(&mut values) {
                let own = match (role, position) {
                    (Role::Shape, Some(position)) => self.exprs.number(width, position as u128),
                    (Role::Value { shape, slot, part }, Some(position)) if *shape == position => {
                        self.value_for(*slot, part, width)
                    }
                    _ => continue,
                };
                *value = self.exprs.select(is_this, own, *value);
            }
            is_any = self.exprs.or(is_any, path.guard.whole());
        }
        (values, is_any)
    }

    fn value_for(&mut self, slot: Slot, part: &Part, width: Width) -> Expr {
        // The next round takes the bounds for a fact, even of a value that is undefined or does not apply.
        let mut value = match *part {
            Part::Choice(_) => self.exprs.number(width, 0),
            Part::Offset(_, bounds) => {
                let least = self.exprs.number(bounds.width, bounds.low);
                self.steps_to(least, bounds, width)
            }
        };
        for case in self.cases_in(slot) {
            let own = match *part {
                Part::Choice(ref objects) => {
                    let position = objects.iter().position(|&object| object == case.object);
                    debug_assert!(position.is_some());
                    self.exprs.number(width, position.unwrap_or(0) as u128)
                }
                Part::Offset(object, bounds) if object == case.object => {
                    self.steps_to(case.offset, bounds, width)
                }
                Part::Offset(..) => continue,
            };
            value = self.exprs.select(case.when, own, value);
        }
        value
    }

    fn steps_to(&mut self, offset: Expr, bounds: Bounds, width: Width) -> Expr {
        let coded = from_zero(bounds);
        let above = self.exprs.by(Sub, offset, coded.low);
        let steps = self.exprs.by(LShr, above, fixed_bits(coded));
        self.exprs.resize(Sign::Unsigned, steps, width)
    }

    fn leaving(&mut self, region: &mut Region) -> Vec<(BlockId, Path)> {
        let waiting = std::mem::take(&mut region.waiting).into_iter();
        waiting
            .flat_map(|(block, paths)| {
                self.merge_all(paths).into_iter().map(move |path| (block, path))
            })
            .collect()
    }

    /// Their guards were of the last round, and are made to be of the whole run.
    fn after_loop(
        &mut self,
        entries: &[Path],
        when: Expr,
        leaving: Vec<(BlockId, Path)>,
    ) -> Region {
        let mut entered = Guard::default();
        match entries {
            [only] => entered.clone_from(&only.guard),
            _ => entered.push(&mut self.exprs, when),
        }
        let conditions: Vec<_> = leaving.iter().map(|(_, path)| path.guard.whole()).collect();
        let mut region = Region { waiting: BTreeMap::new(), whole: None };
        for ((block, path), guard) in
            leaving.into_iter().zip(entered.cases(&mut self.exprs, &conditions))
        {
            region.add(block, [Path { guard, ..path }]);
        }
        region
    }
}
