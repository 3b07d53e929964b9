//! From a verdict to a run.

use super::loops::Loops;
use super::operands::Sharing;
use super::slice::Slice;
use super::term::{STRETCH, name};
use super::{Ending, Exit, Goal, Program, Run, Search, Statement, flattened};
use crate::bits::Width;
use crate::gap::Gap;
use crate::value::Variable;
use crate::{HashMap, Limits};
use kmt::{Error, Limit, State, Term, Trace, Value, Var, Verdict};
use kmt_theories::Typed;
use std::collections::VecDeque;

/// The expressions that a try for a gap may work out.
const PROBE_FUEL: usize = 4_000_000;

fn bits(value: Option<&Value>) -> u128 {
    match value {
        Some(&Value::Bool(flag)) => flag.into(),
        Some(Value::Nat(number)) => {
            number.to_u64().map(u128::from).or_else(|| number.to_string().parse().ok()).unwrap_or(0)
        }
        _ => 0,
    }
}

fn held(state: &State, name: &str) -> u128 {
    bits(state.value(&Var::new(name)))
}

impl Program<'_> {
    pub(super) fn term(&self, goal: Goal, loops: Loops) -> Result<Term<Typed>, Error> {
        Ok(self.encode(&self.slice(goal), Sharing::InMemory, loops)?.term)
    }

    /// From the verdict on its exact term.
    pub(super) fn search_result(
        &self,
        goal: Goal,
        verdict: Result<Verdict<Typed>, Error>,
        limits: Limits,
    ) -> Search {
        let run = match verdict {
            Err(error) => return Search::Broken(error.to_string()),
            Ok(Verdict::Holds) => return Search::Nothing,
            Ok(Verdict::Unknown(stopped)) => return Search::Stopped(stopped.limit()),
            Ok(Verdict::Fails(witness)) if witness.trace().is_abridged() => {
                self.long_run(&self.slice(goal), &witness.trace().last())
            }
            Ok(Verdict::Fails(witness)) => {
                self.listed_run(&self.slice(goal), witness.trace(), limits)
            }
        };
        match run {
            Some(run) => Search::Found(run),
            None if limits.is_late() => Search::Stopped(Limit::Time),
            None => Search::Broken("the witness is no run of the program".into()),
        }
    }

    /// An input that is not in the slice may be anything.
    fn listed_run(&self, slice: &Slice<'_>, trace: &Trace<Typed>, limits: Limits) -> Option<Run> {
        let mut chosen = HashMap::<_, VecDeque<_>>::default();
        for (action, state) in
            trace.actions().zip(trace.states().skip(1)).take_while(|_| !limits.is_late())
        {
            if let Typed::Havoc { x, .. } = action {
                chosen
                    .entry(x.to_string())
                    .or_default()
                    .push_back(bits(Some(&x.read().ok()?.eval(&state))));
            }
        }
        let input =
            |variable| chosen.get_mut(&name(variable)).and_then(VecDeque::pop_front).unwrap_or(0);
        self.run(
            slice.goal,
            input,
            |variable| slice.variables.contains(&variable),
            (usize::MAX, limits),
        )
    }

    /// The last state has all that the exits of its stretch read.
    fn long_run(&self, slice: &Slice<'_>, last: &State) -> Option<Run> {
        let encoding = self.encode(slice, Sharing::InMemory, Loops::Exact).ok()?;
        let stretch = encoding.stretches.get(held(last, STRETCH) as usize)?;
        let exits = || {
            stretch.iter().filter_map(|it| {
                if let Statement::Exit { when, exit, site } = it {
                    Some((*when, exit, site))
                } else {
                    None
                }
            })
        };
        let mut values = vec![0; self.exprs.count()];
        self.exprs.evaluate(
            &self.exprs.below(exits().map(|exit| exit.0), |_| true),
            &mut values,
            |variable| held(last, &name(variable)),
        );
        let (_, exit, site) = exits().find(|exit| values[exit.0.index()] == 1)?;
        let guess =
            self.blame(flattened(slice.statements).filter_map(|statement| match statement {
                Statement::Input { variable, source, site, .. }
                    if slice.variables.contains(variable) =>
                {
                    Some((*source, site))
                }
                _ => None,
            }));
        slice.goal.wants(exit).then(|| Run { draws: None, ending: self.ending(exit, site), guess })
    }

    /// A gap that a run reaches when its numbers are all alike and every `any()` of a `bool` is true. That
    /// finds those at the end of a long loop, where a search would be slow.
    pub fn obvious_gap(&self, limits: Limits) -> Option<Gap> {
        flattened(&self.statements)
            .find(|it| matches!(it, Statement::Exit { exit: Exit::Gap(_), .. }))?;
        [0, u128::MAX].into_iter().find_map(|number| {
            let input = |it: Variable| {
                if self.exprs.width(self.exprs.read(it)) == Width::BOOL { 1 } else { number }
            };
            match self.run(Goal::PanicOrGap, input, |_| true, (PROBE_FUEL, limits))? {
                Run { ending: Ending::Gap(gap), guess: None, .. } => Some(gap),
                _ => None,
            }
        })
    }
}
