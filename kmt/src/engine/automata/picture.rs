//! A term's automaton, for people and for Graphviz.

use super::goals::Goals;
use super::guards::ByDiagrams;
use crate::arena::{ActionId, Formula, Program, Quoter};
use crate::base::{Arrange, HashMap, List, Work};
use crate::language::{
    AnyPrimitive, AnyTerm, Connective, KeptPrimitive, KeptTerm, Layer, Test, Theory,
};
use crate::logic::{Diagram, Logic, readable};
use crate::semantics::Side;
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

impl<T: Theory> Automaton<T> {
    pub(crate) fn of(picture: Picture) -> Self {
        let accepts = picture.accepts.iter().map(|accept| accept.typed_test()).collect();
        let transitions = picture.transitions.iter();
        let transitions = transitions.map(|(from, guard, action, to)| {
            (*from, guard.typed_test(), action.typed::<T>().clone(), *to)
        });
        Self { accepts, transitions: transitions.collect() }
    }
}

/// An automaton with its theory forgotten.
pub(crate) struct Picture {
    accepts: Vec<KeptTerm>,
    transitions: Vec<(usize, KeptTerm, KeptPrimitive, usize)>,
}

/// An automaton in interned form.
pub(crate) struct Outline {
    accepts: List<Formula>,
    transitions: List<(usize, Formula, ActionId, usize)>,
}

impl Outline {
    pub(crate) fn of(logic: &mut Logic<'_>, program: Program) -> Work<Self> {
        let mut goals = Goals::new(logic.budget().clone());
        let mut outline = Self { accepts: List::new(), transitions: List::new() };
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
            logic.budget().tick()?;
            let from = outline.accepts.len();
            let accept = goals.derivatives.accept(logic.arena_mut(), state)?;
            let accept = logic.diagram(accept)?;
            outline.accepts.push(label(logic, accept)?);
            let mut edges = List::new();
            goals.edges(
                logic,
                &mut ByDiagrams,
                (Side::Left, &[state]),
                Diagram::TRUE,
                &mut edges,
            )?;
            edges.arrange_by(|edge| (edge.action, edge.target));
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
                    outline.transitions.push((from, guard, same[0].action, to));
                }
            }
        }
        Ok(outline)
    }

    pub(crate) fn quote(self, quoter: &mut Quoter<'_>) -> Work<Picture> {
        let accepts =
            self.accepts.into_iter().map(|accept| quoter.test(accept)).collect::<Work<_>>()?;
        let transitions = self.transitions.into_iter();
        let transitions = transitions.map(|(from, guard, action, to)| {
            Ok((from, quoter.test(guard)?, quoter.action(action), to))
        });
        Ok(Picture { accepts, transitions: transitions.collect::<Work<_>>()? })
    }
}

impl<T: Theory> fmt::Display for Automaton<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PREAMBLE)?;
        for (state, accept) in self.accepts.iter().enumerate() {
            write_state(f, state, &**accept)?;
        }
        for (from, guard, action, to) in self.transitions() {
            write_transition(f, (from, to), &**guard, action)?;
        }
        f.write_str("}")
    }
}

const PREAMBLE: &str = "\
digraph kmt {
  rankdir=LR;
  node [shape=box, style=rounded, width=0.4, height=0.4];
  start [shape=point, width=0.1];
  start -> 0;
";

fn write_state(f: &mut fmt::Formatter<'_>, state: usize, accept: &dyn AnyTerm) -> fmt::Result {
    match accept.layer() {
        Layer::Zero => writeln!(f, "  {state};"),
        Layer::One => writeln!(f, "  {state} [peripheries=2];"),
        _ => writeln!(
            f,
            "  {state} [peripheries=2, label={}];",
            Label(format!("{state}\nif {accept}"))
        ),
    }
}

fn write_transition(
    f: &mut fmt::Formatter<'_>,
    (from, to): (usize, usize),
    guard: &dyn AnyTerm,
    action: &dyn AnyPrimitive,
) -> fmt::Result {
    let step = guard.theory().join(Connective::Seq, &[guard, &*action.to_term()]);
    writeln!(f, "  {from} -> {to} [label={}];", Label(step.to_string()))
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
