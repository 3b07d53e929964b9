//! Arithmetic on packed states, with each name looked up beforehand.

use super::layout::{Lane, Layout};
use crate::base::{HashMap, List, id};
use crate::language::{Arithmetic, Comparison, Operation};
use crate::state::WordType;
use kmt_syntax::deep;

id! {
    /// A position among the steps, and so among their values.
    StepId
}

id! {
    /// A position among the sources.
    SourceId
}

/// A value that is worked out only if it is needed.
enum Source {
    Read(Lane, WordType),
    Number(i128),
    Step(StepId),
    /// An element of an array: the case for the value of a step, or else the last.
    Indexed(StepId, List<SourceId>),
}

enum Step {
    Fetch(SourceId),
    /// A part, with the steps that give its operands.
    Apply(Arithmetic, [StepId; 3]),
}

pub(super) struct Calculation {
    steps: List<Step>,
    /// The last gives the value.
    sources: List<Source>,
}

struct Compiler<'a> {
    layout: &'a Layout,
    made: Calculation,
    known: HashMap<Arithmetic, SourceId>,
}

/// If the part is `if index == position { found } else { rest }`: those four.
fn as_case(part: &Arithmetic) -> Option<(&Arithmetic, usize, &Arithmetic, &Arithmetic)> {
    let (Operation::Select, [test, found, rest]) = (part.operation(), part.operands()) else {
        return None;
    };
    let (Operation::Compare(Comparison::Equal), [index, position]) =
        (test.operation(), test.operands())
    else {
        return None;
    };
    Some((index, position.constant()?.try_into().ok()?, found, rest))
}

impl Compiler<'_> {
    fn source(&mut self, part: &Arithmetic) -> SourceId {
        if let Some(&known) = self.known.get(part) {
            return known;
        }
        let source = deep(|| match (part.operation(), as_case(part)) {
            (Operation::Var(name), _) => {
                Source::Read(self.layout.lane(self.layout.encoding.named(name)), part.word())
            }
            (Operation::Number(number), _) => Source::Number(*number),
            (_, Some((index, 0, ..))) => self.indexed(index, part),
            _ => {
                let mut operands = [StepId::new(0); 3];
                operands
                    .iter_mut()
                    .zip(part.operands())
                    .for_each(|(id, operand)| *id = self.step(operand));
                Source::Step(self.push(Step::Apply(part.clone(), operands)))
            }
        });
        self.made.sources.push(source);
        *self.known.entry(part.clone()).or_insert(SourceId::new(self.made.sources.len() - 1))
    }

    /// Takes the cases for the positions from 0 up, which is how an array is lowered.
    fn indexed(&mut self, index: &Arithmetic, mut part: &Arithmetic) -> Source {
        let mut cases = List::new();
        while let Some((.., found, rest)) =
            as_case(part).filter(|it| it.1 == cases.len() && it.0 == index)
        {
            cases.push(self.source(found));
            part = rest;
        }
        cases.push(self.source(part));
        Source::Indexed(self.step(index), cases)
    }

    fn step(&mut self, part: &Arithmetic) -> StepId {
        let source = self.source(part);
        match self.made.sources[source.index()] {
            Source::Step(step) => step,
            _ => self.push(Step::Fetch(source)),
        }
    }

    fn push(&mut self, step: Step) -> StepId {
        self.made.steps.push(step);
        StepId::new(self.made.steps.len() - 1)
    }
}

impl Calculation {
    /// Each variable must have a field whose code is its value.
    pub(super) fn new(layout: &Layout, expression: &Arithmetic) -> Self {
        let made = Self { steps: List::new(), sources: List::new() };
        let mut compiler = Compiler { layout, made, known: HashMap::default() };
        compiler.source(expression);
        compiler.made
    }

    pub(super) fn cost(&self) -> usize {
        1 + self.steps.len() + self.sources.len() / 64
    }

    /// Its value, if it is just a variable or a number.
    #[inline]
    pub(super) fn plain_value(&self, state: &[u64]) -> Option<i128> {
        match self.sources[..] {
            [Source::Read(lane, word)] => Some(word.wrap(lane.get(state).into())),
            [Source::Number(number)] => Some(number),
            _ => None,
        }
    }

    pub(super) fn value(&self, state: &[u64], registers: &mut Vec<i128>) -> i128 {
        registers.clear();
        for step in &self.steps {
            registers.push(match step {
                Step::Fetch(source) => self.fetch(*source, state, registers),
                Step::Apply(part, operands) => {
                    part.apply(&operands.map(|at| registers[at.index()]), &|_, _, _| 0)
                }
            });
        }
        self.fetch(SourceId::new(self.sources.len() - 1), state, registers)
    }

    #[inline]
    fn fetch(&self, mut source: SourceId, state: &[u64], registers: &[i128]) -> i128 {
        loop {
            source = match &self.sources[source.index()] {
                Source::Read(lane, word) => return word.wrap(lane.get(state).into()),
                Source::Number(number) => return *number,
                Source::Step(step) => return registers[step.index()],
                Source::Indexed(index, cases) => {
                    let position = usize::try_from(registers[index.index()]).unwrap_or(usize::MAX);
                    cases[position.min(cases.len() - 1)]
                }
            };
        }
    }
}
