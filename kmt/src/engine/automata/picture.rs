//! A term's automaton, for people and for Graphviz.

use super::goals::{Goals, Hand};
use super::guards::ByDiagrams;
use crate::arena::{ActionId, Formula, Program, Quoter};
use crate::base::{HashMap, Work};
use crate::language::{Term, Test, Theory, View};
use crate::logic::{Diagram, Logic, readable};
use std::fmt::{self, Write};

/// The nondeterministic automaton of a term. It prints in Graphviz's DOT language.
///
/// States are numbered from 0, the start. A run may stop in a state whose test holds, and may take
/// a transition whose guard holds.
#[derive(Clone)]
pub struct Automaton<T> {
    accepts: Vec<Test<T>>,
    transitions: Vec<(usize, Test<T>, T, usize)>,
}

impl<T> Automaton<T> {
    /// For each state, the test under which a run may stop there.
    pub fn accepts(&self) -> &[Test<T>] {
        &self.accepts
    }

    /// Each transition as source, guard, action and target.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, &Test<T>, &T, usize)> {
        self.transitions.iter().map(|(from, guard, action, to)| (*from, guard, action, *to))
    }
}

/// An automaton in interned form.
pub(crate) struct Outline {
    accepts: Vec<Formula>,
    transitions: Vec<(usize, Formula, ActionId, usize)>,
}

impl Outline {
    pub(crate) fn of(logic: &mut Logic<'_>, program: Program) -> Work<Self> {
        let mut goals = Goals::new(logic.budget().clone());
        let mut outline = Self { accepts: Vec::new(), transitions: Vec::new() };
        let mut states = vec![program];
        let mut numbers = HashMap::from_iter([(program, 0)]);
        let mut labels = HashMap::default();
        let mut label = |logic: &mut Logic<'_>, diagram| -> Work<Formula> {
            if let Some(&known) = labels.get(&diagram) {
                return Ok(known);
            }
            let formula = readable(logic, diagram)?;
            Ok(*labels.entry(diagram).or_insert(formula))
        };
        while let Some(&state) = states.get(outline.accepts.len()) {
            let from = outline.accepts.len();
            let accept = goals.derivatives.accept(logic.arena_mut(), state)?;
            let accept = logic.diagram(accept)?;
            outline.accepts.push(label(logic, accept)?);
            let mut edges = Vec::new();
            goals.edges(
                logic,
                &mut ByDiagrams,
                (Hand::Left, &[state]),
                Diagram::TRUE,
                &mut edges,
            )?;
            edges.sort_by_key(|edge| (edge.action, edge.target));
            for same in edges.chunk_by(|a, b| (a.action, a.target) == (b.action, b.target)) {
                let guard = logic
                    .diagrams()
                    .or_all(&mut same.iter().map(|edge| edge.guard).collect::<Vec<_>>())?;
                let guard = label(logic, guard)?;
                if guard != Formula::FALSE {
                    let to = *numbers.entry(same[0].target).or_insert_with(|| {
                        states.push(same[0].target);
                        states.len() - 1
                    });
                    logic.budget().charge(256);
                    outline.transitions.push((from, guard, same[0].action, to));
                }
            }
        }
        Ok(outline)
    }

    pub(crate) fn quote<T: Theory>(self, quoter: &mut Quoter<'_>) -> Work<Automaton<T>> {
        let accepts = self
            .accepts
            .into_iter()
            .map(|accept| Ok(quoter.test(accept)?.typed_test()))
            .collect::<Work<_>>()?;
        let transitions = self.transitions.into_iter();
        let transitions = transitions.map(|(from, guard, action, to)| {
            Ok((
                from,
                quoter.test(guard)?.typed_test(),
                quoter.action(action).typed::<T>().clone(),
                to,
            ))
        });
        Ok(Automaton { accepts, transitions: transitions.collect::<Work<_>>()? })
    }
}

impl<T: Theory> fmt::Display for Automaton<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph kmt {{")?;
        writeln!(f, "  rankdir=LR;")?;
        writeln!(f, "  node [shape=box, style=rounded, width=0.4, height=0.4];")?;
        writeln!(f, "  start [shape=point, width=0.1];")?;
        writeln!(f, "  start -> 0;")?;
        for (state, accept) in self.accepts.iter().enumerate() {
            match accept.view() {
                View::Zero => writeln!(f, "  {state};")?,
                View::One => writeln!(f, "  {state} [peripheries=2];")?,
                _ => writeln!(
                    f,
                    "  {state} [peripheries=2, label={}];",
                    Label(format!("{state}\nif {accept}"))
                )?,
            }
        }
        for (from, guard, action, to) in self.transitions() {
            let step = guard * Term::from(action.clone());
            writeln!(f, "  {from} -> {to} [label={}];", Label(step.to_string()))?;
        }
        f.write_str("}")
    }
}

impl<T: Theory> fmt::Debug for Automaton<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A DOT string that Graphviz draws as it stands: no escape, entity or markup in it takes effect.
struct Label(String);

/// Graphviz refuses a quoted string of 16 KiB, but joins shorter ones with `+`.
const CHARS_PER_STRING: usize = 2000;

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for (position, c) in self.0.chars().enumerate() {
            if position % CHARS_PER_STRING == CHARS_PER_STRING - 1 {
                f.write_str("\" + \"")?;
            }
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '&' => f.write_str("&amp;")?,
                '\n' => f.write_str("\\n")?,
                c => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}
