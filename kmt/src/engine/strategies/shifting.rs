//! The ends of a program whose naturals grow, found forwards on range diagrams.
//!
//! No code of fixed width is exact for those. Here every set is: an addition shifts the ranges, and
//! where a loop is seen to fill in all numbers from some point on, they are added at once.

use super::backward::Reached;
use super::{Outcome, Strategy};
use crate::arena::{ActionId, CellId, CellKind, Formula, Key, Leaf, NewValue, Program, RegexView};
use crate::base::{Arrange, Error, ErrorKind, HashMap, HashSet, Work};
use crate::engine::problem::Problem;
use crate::language::VarId;
use crate::logic::{Diagram, Forget, Logic};
use crate::state::{Expr, Value};
use kmt_syntax::deep;

/// The most numbers that are multiplied one by one.
const MOST_PRODUCTS: Key = 1 << 16;
/// A loop may take this many rounds more than its constants explain.
const SPARE_ROUNDS: u64 = 1 << 10;
/// The largest step of a loop whose numbers are seen to fill in.
const LARGEST_STRIDE: u64 = 256;
/// Strides up to this are tried whatever the addends, since a round may add several.
const SMALL_STRIDES: u64 = 8;

#[derive(Default)]
pub(super) struct Shifting;

impl Strategy for Shifting {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let (logic, program) = (&mut *problem.logic, problem.question.left);
        // No other strategy takes these problems, so none is kept waiting.
        logic.budget().clone().uninterrupted(|| {
            let tops = logic.arena().cells.greatest_keys();
            let mut forwards = Forwards { logic, tops, known: HashMap::default() };
            let starts = forwards.after_histories()?;
            let ends = forwards.image(program, starts)?;
            Forget::Past.apply(logic.tests(), ends).map(Outcome::States)
        })
    }
}

struct Forwards<'f, 'l> {
    logic: &'f mut Logic<'l>,
    /// For each cell, the key from which the program's own tests all stay the same.
    tops: HashMap<CellId, Key>,
    known: HashMap<(Program, Diagram), Diagram>,
}

fn beyond(why: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        format!("no test was found that says in which states this ends: {why}"),
    )
}

impl Forwards<'_, '_> {
    fn and(&mut self, a: Diagram, b: Diagram) -> Work<Diagram> {
        self.logic.diagrams().and(a, b)
    }

    fn filter(&mut self, test: Formula, states: Diagram) -> Work<Diagram> {
        let test = self.logic.diagram(test)?;
        self.and(test, states)
    }

    fn after_histories(&mut self) -> Work<Diagram> {
        let past = self.logic.arena().cells.past().to_vec();
        let mut blank: Vec<_> =
            past.iter().map(|&cell| self.logic.tests().keys(cell, (0, Some(1)))).collect();
        let mut reached = self.logic.diagrams().and_all(&mut blank)?;
        loop {
            let later = self.remember(&past, reached)?;
            let later = Forget::Present.apply(self.logic.tests(), later)?;
            match self.logic.diagrams().or(reached, later)? {
                grown if grown == reached => return Ok(reached),
                grown => reached = grown,
            }
        }
    }

    /// The same states, with what the cells will remember of them in place of what they do.
    fn remember(&mut self, past: &[CellId], states: Diagram) -> Work<Diagram> {
        let Some((&cell, others)) = past.split_first().filter(|_| states != Diagram::FALSE) else {
            return Forget::Past.apply(self.logic.tests(), states);
        };
        let &CellKind::Past { argument, .. } = self.logic.arena().cells.kind(cell) else {
            return Ok(states);
        };
        let mut cases = [Diagram::FALSE; 2];
        for (case, held) in cases.iter_mut().zip([false, true]) {
            let part = self.filter(argument.negated_if(!held), states)?;
            let (part, remembered) =
                (deep(|| self.remember(others, part))?, self.logic.tests().keys(cell, (1, None)));
            *case = self.and(part, remembered.negated_if(!held))?;
        }
        self.logic.diagrams().or_all(&mut cases)
    }

    fn image(&mut self, program: Program, states: Diagram) -> Work<Diagram> {
        if let Some(known) = self
            .known
            .get(&(program, states))
            .copied()
            .or((states == Diagram::FALSE).then_some(states))
        {
            return Ok(known);
        }
        self.logic.budget().ticks(8)?;
        let ends = deep(|| match self.logic.arena().programs.view(program) {
            RegexView::One => Ok(states),
            RegexView::Leaf(Leaf::Test(test)) => self.filter(test, states),
            RegexView::Leaf(Leaf::Action(action)) => self.act(action, states),
            RegexView::Star(body) => self.repeat(body, states),
            RegexView::Seq(first, second) => {
                self.image(first, states).and_then(|between| self.image(second, between))
            }
            RegexView::Zero | RegexView::Sum(_) => {
                let parts = self.logic.arena().programs.parts(program).into_iter();
                let mut parts =
                    parts.map(|part| self.image(part, states)).collect::<Work<Vec<_>>>()?;
                self.logic.diagrams().or_all(&mut parts)
            }
        })?;
        self.known.insert((program, states), ends);
        Ok(ends)
    }

    fn act(&mut self, action: ActionId, states: Diagram) -> Work<Diagram> {
        let (past, arena) = (self.logic.arena().cells.past().to_vec(), self.logic.arena());
        if arena.cells.has_custom() {
            return Err(beyond("a test has no known shape").into());
        }
        let writes = arena.changes(action).writes.clone();
        let states = if past.is_empty() { states } else { self.remember(&past, states)? };
        let mut states = Forget::Chosen(action).apply(self.logic.tests(), states)?;
        for (var, new) in writes {
            states = match new {
                NewValue::Any => states,
                NewValue::Affine { factor, addend } => self.shift(var, factor, addend, states)?,
                NewValue::Constant(value)
                    if self.logic.arena().variables.get(var).sort.element().is_none() =>
                {
                    self.assign(var, None, value, states)?
                }
                NewValue::Stored { key: Expr::Const(key), value: Expr::Const(value) } => {
                    self.assign(var, Some(key), value, states)?
                }
                _ => {
                    return Err(beyond(format!(
                        "`{}` reads variables while a natural grows",
                        self.logic.client().actions()[action.index()]
                    ))
                    .into());
                }
            };
        }
        Ok(states)
    }

    fn assign(
        &mut self,
        var: VarId,
        key: Option<Value>,
        value: Value,
        mut states: Diagram,
    ) -> Work<Diagram> {
        let holds = match &key {
            // A set has a test for its members, and none for the others.
            Some(_) if value == Value::Bool(false) => {
                !self.logic.arena_mut().equals(var, key.clone(), Value::Bool(true))?
            }
            Some(_) => self.logic.arena_mut().equals(var, key.clone(), value)?,
            None => self
                .logic
                .tests()
                .landmarks(var, None, &[value], &[])?
                .pop()
                .ok_or_else(|| beyond("a test has no known shape"))?,
        };
        for cell in self
            .logic
            .arena()
            .cells
            .at(var, key)
            .into_iter()
            .chain(self.logic.arena().bit_cells(var))
        {
            states = Forget::Cell(cell).apply(self.logic.tests(), states)?;
        }
        self.filter(holds, states)
    }

    /// `from <= var < end`
    fn range(&mut self, var: VarId, from: i128, end: Option<i128>) -> Work<Diagram> {
        self.logic.budget().ticks(4)?;
        if end.unwrap_or(from) > i64::MAX.into() {
            return Err(beyond("a number is above 2^63").into());
        }
        let arena = self.logic.arena_mut();
        let (reached, passed) = (
            arena.above(var, from - 1)?,
            end.map_or(Ok(Formula::FALSE), |end| arena.above(var, end - 1))?,
        );
        let within = arena.formulas.and(reached, !passed);
        self.logic.diagram(within)
    }

    /// What the states ask of the other variables where `var` is `number`.
    fn slice(&mut self, var: VarId, number: Key, states: Diagram) -> Work<Diagram> {
        let Some(cell) = self.logic.arena().cells.at(var, None) else { return Ok(states) };
        let at = self.logic.tests().keys(cell, (number, number.checked_add(1)));
        let part = self.and(at, states)?;
        Forget::Cell(cell).apply(self.logic.tests(), part)
    }

    fn cuts(&mut self, var: VarId, states: Diagram) -> Work<Vec<Key>> {
        // This fails if the variable's tests are no thresholds.
        self.logic.arena_mut().above(var, 0)?;
        let cell = self.logic.arena().cells.at(var, None);
        cell.map_or(Ok(vec![0]), |cell| self.logic.tests().cuts(states, cell))
    }

    fn shift(&mut self, var: VarId, factor: u64, addend: u64, states: Diagram) -> Work<Diagram> {
        let (cuts, mut parts) = (self.cuts(var, states)?, Vec::new());
        let moved = |number: Key| {
            i128::from(number).saturating_mul(factor.into()).saturating_add(addend.into())
        };
        for (index, &from) in cuts.iter().enumerate() {
            let (slice, end) = (self.slice(var, from, states)?, cuts.get(index + 1).copied());
            let ranges: Vec<_> = match end {
                _ if slice == Diagram::FALSE => continue,
                _ if factor == 1 => vec![(moved(from), end.map(moved))],
                Some(end) if end - from <= MOST_PRODUCTS => (from..end)
                    .map(|old| (moved(old), Some(moved(old).saturating_add(1))))
                    .collect(),
                _ => {
                    return Err(beyond(format!(
                        "too many values of `{}` are multiplied",
                        self.logic.arena().variables.get(var).name
                    ))
                    .into());
                }
            };
            for (from, end) in ranges {
                let range = self.range(var, from, end)?;
                parts.push(self.and(range, slice)?);
            }
        }
        self.logic.diagrams().or_all(&mut parts)
    }

    fn repeat(&mut self, body: Program, states: Diagram) -> Work<Diagram> {
        let (mut reached, mut parts, mut news) = (Reached::default(), Vec::new(), states);
        let most_rounds =
            self.tops.values().fold(SPARE_ROUNDS, |sum, &top| sum.saturating_add(top));
        for round in 1..=most_rounds {
            news = reached.add(self.logic.diagrams(), news)?;
            parts.push(news);
            if news == Diagram::FALSE {
                return self.logic.diagrams().or_all(&mut parts);
            }
            news = self.image(body, news)?;
            if round.is_power_of_two() && round > 2 {
                parts = vec![self.logic.diagrams().or_all(&mut parts)?];
                let filled = self.filled(body, parts[0])?;
                news = self.logic.diagrams().or(news, filled)?;
            }
        }
        Err(beyond(
            "a loop goes on reaching new numbers, and no range was found that holds just those",
        )
        .into())
    }

    /// More states that the loop reaches. Above the program's constants, a body that only adds to `x`
    /// does the same at every `x`. So if it leads from some states at `x = c` to the same at `c + d`,
    /// and those are reached from `c` up to there, then they are reached at all greater `x`.
    fn filled(&mut self, body: Program, reached: Diagram) -> Work<Diagram> {
        let mut found = Vec::new();
        for (var, stride) in self.strides(body) {
            let greatest = self.cuts(var, reached)?.last().copied().unwrap_or(0);
            let top = self
                .logic
                .arena()
                .cells
                .at(var, None)
                .and_then(|cell| self.tops.get(&cell))
                .copied()
                .unwrap_or(0);
            let from = top.midpoint(greatest).max(top);
            let mut slices = (from..from.saturating_add(stride))
                .map(|number| self.slice(var, number, reached))
                .collect::<Work<Vec<_>>>()?;
            let (common, from) = (self.logic.diagrams().and_all(&mut slices)?, i128::from(from));
            if common == Diagram::FALSE {
                continue;
            }
            let (first, onward) =
                (self.range(var, from, Some(from + 1))?, self.range(var, from, None)?);
            let first = self.and(common, first)?;
            let after = self.image(body, first)?;
            let again = self.slice(var, from as Key + stride, after)?;
            if self.and(common, !again)? == Diagram::FALSE {
                found.push(self.and(common, onward)?);
            }
        }
        self.logic.diagrams().or_all(&mut found)
    }

    /// Each variable to which the body only adds, with each amount that one round might add.
    fn strides(&self, body: Program) -> Vec<(VarId, u64)> {
        let writes = self.logic.arena().writes_under(body);
        let adds = |(var, new): &&(VarId, NewValue)| {
            if let NewValue::Affine { factor: 1, addend } = new {
                Some((*var, *addend))
            } else {
                None
            }
        };
        let mut strides: Vec<_> = writes
            .iter()
            .filter_map(adds)
            .filter(|&(_, addend)| (1..=LARGEST_STRIDE).contains(&addend))
            .collect();
        let otherwise: HashSet<_> =
            writes.iter().filter(|write| adds(write).is_none()).map(|write| write.0).collect();
        strides.retain(|(var, _)| !otherwise.contains(var));
        strides.extend(strides.clone().into_iter().flat_map(|(var, addend)| {
            (2..=SMALL_STRIDES).chain([2 * addend, addend + 1]).map(move |stride| (var, stride))
        }));
        strides.arrange();
        strides.dedup();
        strides
    }
}
