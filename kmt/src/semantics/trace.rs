//! Traces: a first state, then each action with the state after it.

use crate::language::{AnyPrimitive, KeptPrimitive, Theory};
use crate::state::{Nat, State, Value, Var};
use std::fmt;
use std::sync::Arc;

/// A first state, then each action with the state after it; under a temporal theory, also the
/// states before the first. `A` is the type of the actions: the theory.
///
/// It prints as a table of what changes at each step, without the middle of a long one. States are
/// computed on demand, so a long trace over a large state stays small.
///
/// A witness that is too long to list is [abridged](Self::is_abridged).
#[derive(Clone)]
pub struct Trace<A> {
    history: Vec<State>,
    first: State,
    alphabet: Vec<A>,
    /// Positions in the alphabet.
    word: Vec<u32>,
    choices: Vec<Choice>,
    erased: fn(&A) -> &dyn AnyPrimitive,
    /// If steps are left out after those above: the number of all actions, and the last steps.
    ending: Option<Box<(Nat, Trace<A>)>>,
}

/// Where a run leaves out steps.
pub(crate) struct Gap {
    /// The number of actions that are listed before it.
    pub(crate) after: usize,
    /// The number of all actions, listed or not.
    pub(crate) length: Nat,
    /// The state at its end.
    pub(crate) resumed: State,
}

/// A value that the action at some position chose.
type Choice = (usize, Var, Value);

impl<T: Theory> Trace<T> {
    /// The trace of one state, with no history and no action.
    pub fn new(first: State) -> Self {
        let (history, alphabet, word, choices) = Default::default();
        Self { history, first, alphabet, word, choices, erased: |action| action, ending: None }
    }

    /// The same trace after these states, the earliest first.
    #[must_use]
    pub fn after(self, history: impl IntoIterator<Item = State>) -> Self {
        Self { history: history.into_iter().collect(), ..self }
    }

    /// The trace with one more action. An opaque action, or `havoc`, leaves the state as it is.
    #[must_use]
    pub fn then(mut self, action: T) -> Self {
        if let Some((length, ending)) = self.ending.take().map(|ending| *ending) {
            return Self { ending: Some(Box::new((length + 1, ending.then(action)))), ..self };
        }
        self.word.push(self.alphabet.len() as u32);
        self.alphabet.push(action);
        self
    }

    pub(crate) fn untyped(self) -> Trace<KeptPrimitive> {
        self.convert(|action| Arc::new(action), |action| &**action)
    }
}

impl Trace<KeptPrimitive> {
    pub(crate) fn of_word(
        history: Vec<State>,
        first: State,
        alphabet: Vec<KeptPrimitive>,
        word: Vec<u32>,
        choices: Vec<Choice>,
    ) -> Self {
        Self { history, first, alphabet, word, choices, erased: |action| &**action, ending: None }
    }

    pub(crate) fn with_gap(mut self, gap: Option<Gap>) -> Self {
        let Some(Gap { after, length, resumed }) = gap else { return self };
        let later = self.choices.split_off(self.choices.partition_point(|choice| choice.0 < after));
        let choices = later
            .into_iter()
            .map(|(position, var, value)| (position - after, var, value))
            .collect();
        let ending = Self::of_word(
            Vec::new(),
            resumed,
            self.alphabet.clone(),
            self.word.split_off(after),
            choices,
        );
        Self { ending: Some(Box::new((length, ending))), ..self }
    }

    pub(crate) fn of_any_theory(self) -> Trace<AnyAction> {
        self.convert(AnyAction, |action| &*action.0)
    }

    pub(crate) fn typed<T: Theory>(self) -> Trace<T> {
        self.convert(|action| action.typed::<T>().clone(), |action| action)
    }
}

impl<A> Trace<A> {
    fn convert<B>(self, letter: fn(A) -> B, erased: fn(&B) -> &dyn AnyPrimitive) -> Trace<B> {
        let Self { history, first, alphabet, word, choices, ending, .. } = self;
        Trace {
            history,
            first,
            alphabet: alphabet.into_iter().map(letter).collect(),
            word,
            choices,
            erased,
            ending: ending.map(|ending| Box::new((ending.0, ending.1.convert(letter, erased)))),
        }
    }

    pub(crate) fn to_untyped(&self) -> Trace<KeptPrimitive> {
        let alphabet = self.alphabet.iter().map(|action| (self.erased)(action).keep()).collect();
        let (history, first) = (self.history.clone(), self.first.clone());
        let ending = self.ending.as_ref().map(|it| Box::new((it.0.clone(), it.1.to_untyped())));
        Trace {
            ending,
            ..Trace::of_word(history, first, alphabet, self.word.clone(), self.choices.clone())
        }
    }

    /// The states before the first, the earliest first.
    pub fn history(&self) -> &[State] {
        &self.history
    }

    /// The state before any action.
    pub fn first(&self) -> &State {
        &self.first
    }

    /// The number of actions, with any that are left out.
    pub fn length(&self) -> Nat {
        self.ending
            .as_ref()
            .map_or_else(|| (self.word.len() as u64).into(), |ending| ending.0.clone())
    }

    /// Whether steps are left out. Then [`actions`](Self::actions) and [`states`](Self::states) give
    /// only the first steps, and [`ending`](Self::ending) the last.
    pub fn is_abridged(&self) -> bool {
        self.ending.is_some()
    }

    /// The last steps of an abridged trace, from the state before them.
    pub fn ending(&self) -> Option<&Trace<A>> {
        self.ending.as_ref().map(|ending| &ending.1)
    }

    /// The state after the last action.
    pub fn last(&self) -> State {
        if let Some(ending) = self.ending() {
            return ending.last();
        }
        let mut state = self.first.clone();
        self.steps().for_each(|step| self.take(step, &mut state));
        state
    }

    /// The actions, in order.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = &A> {
        self.word.iter().map(|&letter| &self.alphabet[letter as usize])
    }

    /// The first state and the state after each action.
    pub fn states(&self) -> impl Iterator<Item = State> {
        let later = self.steps().scan(self.first.clone(), |state, step| {
            self.take(step, state);
            Some(state.clone())
        });
        std::iter::once(self.first.clone()).chain(later)
    }

    /// Each action, with the values that it chose.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (&A, &[Choice])> {
        let mut rest = &self.choices[..];
        self.actions().enumerate().map(move |(position, action)| {
            let chosen;
            (chosen, rest) =
                rest.split_at(rest.iter().take_while(|choice| choice.0 == position).count());
            (action, chosen)
        })
    }

    pub(super) fn take(&self, (action, chosen): (&A, &[Choice]), state: &mut State) {
        let action = (self.erased)(action);
        action.act_on(state);
        chosen.iter().for_each(|(_, var, value)| action.choose(var, value.clone(), state));
    }
}

impl<A: PartialEq> PartialEq for Trace<A> {
    fn eq(&self, other: &Self) -> bool {
        self.history == other.history
            && self.actions().eq(other.actions())
            && self.states().eq(other.states())
            && self.ending == other.ending
    }
}

impl<A: Eq> Eq for Trace<A> {}

impl<A: fmt::Debug> fmt::Debug for Trace<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut trace = f.debug_struct("Trace");
        trace.field("history", &self.history).field("first", &self.first);
        trace.field("actions", &self.actions().collect::<Vec<_>>());
        if let Some(ending) = &self.ending {
            trace.field("length", &ending.0).field("ending", &ending.1);
        }
        trace.finish_non_exhaustive()
    }
}

/// An action of whichever theory a [`Script`](crate::Script) chose. It prints as it is written.
#[derive(Clone)]
pub struct AnyAction(KeptPrimitive);

impl fmt::Display for AnyAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for AnyAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}
