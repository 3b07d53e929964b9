//! Lists the traces of a term, shortest first.

use super::interpreter::{Interpreter, Now, Options, Thread};
use crate::base::{Arrange, Budget, Error, ErrorKind, List, Work};
use crate::language::AnyPrimitive;
use crate::language::Variable;
use crate::language::{AnyTerm, KeptPrimitive, Theory, VariableTable};
use crate::semantics::Trace;
use crate::state::Sort;
use crate::state::{SortKind, State, Value, Var};
use std::collections::VecDeque;
use std::marker::PhantomData;

/// The traces of a term from one start, shortest first. See [`Solver::traces`](crate::Solver::traces).
///
/// After an action that chooses among more than 65,536 values, shorter and longer traces alternate.
/// An error, such as reaching a limit, is the last item.
pub struct Traces<T>(pub(crate) Listing, pub(crate) PhantomData<T>);

pub(crate) struct Listing {
    interpreter: Interpreter,
    variables: VariableTable,
    history: Vec<State>,
    first: State,
    most_actions: usize,
    /// The tree of the runs so far.
    steps: List<Taken>,
    queue: VecDeque<Sprout>,
    /// What the budget had left when the last trace was given.
    bytes_left: u64,
}

struct Taken {
    previous: Option<usize>,
    action: usize,
    chosen: List<(Var, Value)>,
}

/// A run, and one action that it has yet to take.
struct Sprout {
    previous: Option<usize>,
    length: usize,
    now: Now,
    /// `None` for the start.
    action: Option<usize>,
    threads: Vec<Thread>,
    /// The values that the action chooses, counted through like the digits of a number.
    choice: Vec<Digit>,
}

/// A variable, and the position of its value in its sort.
struct Digit {
    var: Var,
    sort: Sort,
    position: u64,
}

/// A choice among more values than this goes on beside the longer runs. It would starve them.
const MAX_CHOICES_AT_ONCE: u64 = 1 << 16;

impl Listing {
    pub(crate) fn new(
        term: &dyn AnyTerm,
        start: &Trace<KeptPrimitive>,
        most_actions: usize,
        budget: Budget,
    ) -> Work<Self> {
        let mut interpreter = Interpreter::new(term, budget)?;
        let variables = interpreter.tree.variables(&interpreter.budget)?;
        let states = start.history().iter().cloned().chain(start.states());
        let mut history =
            states.map(|state| complete(&state, &variables)).collect::<Result<Vec<_>, _>>()?;
        let first = history.pop().unwrap_or_default();
        let now = interpreter.after_history(&history, &first)?;
        let threads = vec![interpreter.start(0)];
        let bytes_left = interpreter.budget.bytes_left();
        let start =
            Sprout { previous: None, length: 0, now, action: None, threads, choice: Vec::new() };
        Ok(Self {
            interpreter,
            variables,
            history,
            first,
            most_actions,
            steps: List::new(),
            queue: [start].into(),
            bytes_left,
        })
    }

    /// Takes the first branch's action, and gives the trace if the term can stop after it.
    fn grow(&mut self, mut branch: Sprout) -> Work<Option<Trace<KeptPrimitive>>> {
        let (mut now, mut threads, mut last) =
            (branch.now.clone(), branch.threads.clone(), branch.previous);
        let length = branch.length;
        if let Some(action) = branch.action {
            self.interpreter.remember(&mut now)?;
            let primitive = &self.interpreter.tree.primitives[action];
            primitive.act_on(&mut now.state);
            let chosen: List<_> = branch
                .choice
                .iter()
                .map(|digit| (digit.var.clone(), digit.sort.nth(digit.position)))
                .collect();
            chosen
                .iter()
                .for_each(|(var, value)| primitive.choose(var, value.clone(), &mut now.state));

            self.steps.push(Taken { previous: last, action, chosen });
            last = Some(self.steps.len() - 1);
            let is_vast =
                |digit: &Digit| digit.sort.size().is_none_or(|size| size > MAX_CHOICES_AT_ONCE);
            match next_choice(&mut branch.choice) {
                true if branch.choice.iter().any(is_vast) => self.queue.push_back(branch),
                true => self.queue.push_front(branch),
                false => {}
            }
        }
        let mut options = Options::default();
        self.interpreter.options(&mut threads, &now, &mut options)?;
        options.actions.arrange();
        for same in
            options.actions.chunk_by(|a, b| a.0 == b.0).filter(|_| length < self.most_actions)
        {
            let (action, threads) = (same[0].0, same.iter().map(|option| option.1).collect());
            let choice = self.first_choice(action)?;
            let values = now.state.iter().map(|(_, value)| value.count()).sum::<usize>();
            self.interpreter
                .budget
                .charge(size_of::<Sprout>() + 700 + State::BYTES_PER_VALUE * values);
            self.interpreter.budget.ticks(values)?;
            self.queue.push_back(Sprout {
                previous: last,
                length: length + 1,
                now: now.clone(),
                action: Some(action),
                threads,
                choice,
            });
        }
        Ok(options.can_stop.then(|| self.trace(last)))
    }

    fn first_choice(&self, action: usize) -> Result<Vec<Digit>, Error> {
        let action = &self.interpreter.tree.primitives[action];
        let digit = |Variable { name, sort, .. }| match sort.element() {
            None => Ok(Digit { var: name, sort, position: 0 }),
            Some(_) => Err(Error::new(
                ErrorKind::Theory,
                format!("the values that `{action}` gives {sort} cannot be listed"),
            )),
        };
        chosen_by(&**action, &self.variables).map(digit).collect()
    }

    fn trace(&self, last: Option<usize>) -> Trace<KeptPrimitive> {
        let mut steps: Vec<_> =
            std::iter::successors(last, |&step| self.steps[step].previous).collect();
        let (mut actions, mut choices) = (Vec::new(), Vec::new());
        while let Some(step) = steps.pop().map(|step| &self.steps[step]) {
            let chosen = step.chosen.iter().cloned();
            choices.extend(chosen.map(|(var, value)| (actions.len(), var, value)));
            actions.push(self.interpreter.tree.primitives[step.action].clone());
        }
        let word = (0..actions.len() as u32).collect();
        Trace::of_word(self.history.clone(), self.first.clone(), actions, word, choices)
    }
}

/// The variables to which an action may give any values. For an array, the sort is that of the element.
pub(super) fn chosen_by<'v>(
    action: &dyn AnyPrimitive,
    variables: &'v VariableTable,
) -> impl Iterator<Item = Variable> + use<'v> {
    let (side, effect) = (action.variables().opaque, action.effect_kind());
    let chosen = variables.iter().filter(move |variable| match effect.chosen() {
        Some(var) => variable.name == *var,
        None => side.is_some() && variable.sort.kind() == SortKind::Opaque && variable.side == side,
    });
    chosen.map(|variable| Variable { sort: variable.sort.scalar(), ..variable.clone() })
}

/// Counts up by one, and says whether that gave a new choice.
fn next_choice(choice: &mut [Digit]) -> bool {
    choice.iter_mut().rev().any(|digit| {
        digit.position = (digit.position + 1) % digit.sort.size().unwrap_or(u64::MAX);
        digit.position > 0
    })
}

/// The state with every variable of the term, each at its sort.
fn complete(given: &State, variables: &VariableTable) -> Result<State, Error> {
    let mut state = variables.first_state();
    for (var, value) in given.iter() {
        let sort = variables.find(var).map(|id| variables.get(id).sort);
        let value = sort.map_or(Ok(value.clone()), |sort| {
            let message = || format!("`{var}` is used as {sort}, so it cannot start as `{value}`");
            sort.coerce(value).ok_or_else(|| Error::new(ErrorKind::Sort, message()))
        })?;
        state.set_value(var, value);
    }
    Ok(state)
}

impl<T: Theory> Iterator for Traces<T> {
    type Item = Result<Trace<T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map(Trace::typed))
    }
}

impl Iterator for Listing {
    type Item = Result<Trace<KeptPrimitive>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.interpreter.budget.resume_with(self.bytes_left);
        let item = self.next_trace();
        self.bytes_left = self.interpreter.budget.bytes_left();
        item
    }
}

impl Listing {
    fn next_trace(&mut self) -> Option<Result<Trace<KeptPrimitive>, Error>> {
        loop {
            let branch = self.queue.pop_front()?;
            match self.grow(branch) {
                Ok(None) => {}
                Ok(Some(trace)) => return Some(Ok(trace)),
                Err(stop) => {
                    self.queue.clear();
                    return Some(Err(stop.into_error()));
                }
            }
        }
    }
}

impl<T> std::fmt::Debug for Traces<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Traces").finish_non_exhaustive()
    }
}
