//! Unrolls programs into a circuit over their starts. It finds shallow witnesses, and proves what
//! holds once every loop is seen to have ended, as those that shift or clear bits soon do.

mod circuit;
mod execution;

pub(super) use circuit::{ByBdds, BySat};

use super::{Outcome, Progress, Strategy};
use crate::arena::circuit::{Gates, equal};
use crate::base::Work;

use crate::engine::bits::{Encoding, Slot, Wiring, all};
use crate::engine::problem::Problem;
use circuit::{Circuit, Wire};
use execution::{Arrival, Execution};

/// The rounds after which it looks. Most loops that end soon take a round for each bit of a word.
pub(super) const DEPTHS: [usize; 10] = [1, 2, 5, 10, 18, 34, 66, 130, 260, 1030];

/// A loop that outlasts the bits of the widest word is unlikely to end soon.
pub(super) fn progress_at(stage: usize) -> Progress {
    if DEPTHS.get(stage).is_some_and(|&rounds| rounds > 130) {
        Progress::Fading
    } else {
        Progress::Usual
    }
}

pub(super) struct Unrolling<C: Circuit>(Option<Unrolled<C>>);

impl<C: Circuit> Default for Unrolling<C> {
    fn default() -> Self {
        Self(None)
    }
}

struct Unrolled<C: Circuit> {
    encoding: Encoding,
    circuit: C,
    start: Vec<Wire<C>>,
    /// For traces, the program that must have none. For results, the two sides.
    executions: Vec<Execution<C>>,
    stage: usize,
}

impl<C: Circuit> Strategy for Unrolling<C> {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        if self.0.is_none() {
            self.0 = Unrolled::new(problem)?;
        }
        self.0.as_mut().map_or(Ok(Outcome::GivesUp), |unrolled| unrolled.resume(problem))
    }

    fn progress(&self) -> Progress {
        progress_at(self.0.as_ref().map_or(0, |it| it.stage))
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}

impl<C: Circuit> Unrolled<C> {
    fn new(problem: &mut Problem<'_, '_>) -> Work<Option<Self>> {
        let Some((encoding, programs)) = problem.encoding_of_runs()? else { return Ok(None) };
        let mut circuit = C::new(problem.logic.budget(), encoding.plain.len());
        // An input of false gives the plain value, which is what a model says where it is free.
        let input = |(slot, &plain): (usize, &bool)| (circuit.input(Some(Slot::new(slot))), plain);
        let start: Vec<_> = encoding
            .plain
            .iter()
            .enumerate()
            .map(input)
            .map(|(wire, plain)| if plain { !wire } else { wire })
            .collect();
        let when =
            Wiring::new(start.clone()).is_valid(circuit.gates(), &encoding, encoding.ids())?;
        let executions = programs
            .into_iter()
            .map(|program| Execution::new(program, Arrival { when, wires: start.clone().into() }))
            .collect();
        Ok(Some(Self { encoding, circuit, start, executions, stage: 0 }))
    }

    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        while let Some(&rounds) = DEPTHS.get(self.stage) {
            for execution in &mut self.executions {
                while execution.rounds < rounds && !execution.is_over() {
                    execution.round(problem, &self.encoding, &mut self.circuit)?;
                }
            }
            if let Some(outcome) = self.examine(problem)? {
                return Ok(outcome);
            }
            self.stage += 1;
        }
        Ok(Outcome::GivesUp)
    }

    fn examine(&mut self, problem: &Problem<'_, '_>) -> Work<Option<Outcome>> {
        let sides =
            if self.executions.len() == 2 && !problem.question.is_inclusion { 2 } else { 1 };
        let mut unmatched = Vec::new();
        for side in 0..sides {
            let (own, is_sure) = self.unmatched(side)?;
            let differs = self.circuit.gates().and(own, is_sure)?;
            if self.circuit.satisfy(differs)? {
                let run = self.executions[side].run(
                    problem.logic.arena(),
                    &self.encoding,
                    &mut self.circuit,
                    &self.start,
                );
                return Ok(Some(Outcome::Fails(run)));
            }
            unmatched.push(self.circuit.gates().and(own, !is_sure)?);
        }
        for execution in &self.executions {
            let is_running = execution.is_running(&mut self.circuit)?;
            if self.circuit.satisfy(is_running)? {
                return Ok(None);
            }
        }
        for unsure in unmatched {
            if self.circuit.satisfy(unsure)? {
                // Another run of the other side may match, and only relations can tell.
                return Ok(Some(Outcome::GivesUp));
            }
        }
        Ok(Some(Outcome::Holds))
    }

    /// Where a run of `side` has ended and the other side's has not ended in the same state, and
    /// where that is the other side's only run and is over.
    fn unmatched(&mut self, side: usize) -> Work<(Wire<C>, Wire<C>)> {
        let (circuit, always) = (&mut self.circuit, C::Gates::TRUE);
        let Some(own) = self.executions[side].end(circuit)? else { return Ok((!always, always)) };
        let Some(other) = self.executions.get_mut(1 - side) else { return Ok((own.when, always)) };
        let is_sure = [!other.is_running(circuit)?, !other.had_choice(circuit)?];
        let matches = match other.end(circuit)? {
            Some(end) => {
                let mut theirs = end.wires;
                for slot in
                    self.encoding.hidden().iter().flat_map(|&id| self.encoding.field(id).slots())
                {
                    theirs[slot.index()] = own.wires[slot.index()];
                }
                let is_same = equal(circuit.gates(), &own.wires, &theirs)?;
                circuit.gates().and(end.when, is_same)?
            }
            None => !always,
        };
        Ok((circuit.gates().and(own.when, !matches)?, all(circuit.gates(), &is_sure)?))
    }
}
