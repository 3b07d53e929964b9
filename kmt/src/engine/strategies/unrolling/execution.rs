//! Runs one program on symbolic bits, a round at a time. A round takes no edge back to an earlier place.

use super::circuit::{Circuit, Wire};
use crate::arena::circuit::{self, Gates};
use crate::arena::{ActionId, Arena, Program};
use crate::base::{List, Work};
use crate::engine::Run;
use crate::engine::automata::{Exits, Places};
use crate::engine::bits::{Bit, Encoding, FieldId, Wiring, any};
use crate::engine::problem::Problem;

/// Where a run is somewhere, and its state there, for each slot.
#[derive(Clone)]
pub(super) struct Arrival<W> {
    pub(super) when: W,
    pub(super) wires: List<W>,
}

/// A move, when it is made, and the codes that it chooses.
struct Made<W> {
    when: W,
    action: ActionId,
    chosen: List<(FieldId, List<W>)>,
}

/// Invariant: any inputs pick one run. It is stuck only where no move is possible, and every run of
/// the program is picked by some inputs.
pub(super) struct Execution<C: Circuit> {
    places: Places,
    exits: List<Exits>,
    /// The places, each before those that it leads to, but for loops.
    order: Vec<usize>,
    position: usize,
    waiting: List<List<Arrival<Wire<C>>>>,
    stopped: List<Arrival<Wire<C>>>,
    /// Where a run had a choice, so that another run has the same start.
    choices: List<Wire<C>>,
    moves: List<Made<Wire<C>>>,
    pub(super) rounds: usize,
}

impl<C: Circuit> Execution<C> {
    pub(super) fn new(program: Program, start: Arrival<Wire<C>>) -> Self {
        let (exits, order, stopped, choices, moves) = Default::default();
        Self {
            places: Places::new(program),
            exits,
            order,
            position: 0,
            waiting: vec![List::from(vec![start])].into(),
            stopped,
            choices,
            moves,
            rounds: 0,
        }
    }

    /// Whether no run is under way, for all that can be seen without a solver.
    pub(super) fn is_over(&self) -> bool {
        self.waiting.iter().all(|arrivals| arrivals.is_empty())
    }

    pub(super) fn is_running(&self, circuit: &mut C) -> Work<Wire<C>> {
        any(circuit.gates(), self.waiting.iter().flatten().map(|arrival| arrival.when))
    }

    pub(super) fn had_choice(&self, circuit: &mut C) -> Work<Wire<C>> {
        any(circuit.gates(), self.choices.iter().copied())
    }

    pub(super) fn end(&mut self, circuit: &mut C) -> Work<Option<Arrival<Wire<C>>>> {
        merge::<C>(circuit, &mut self.stopped)
    }

    pub(super) fn round(
        &mut self,
        problem: &mut Problem<'_, '_>,
        encoding: &Encoding,
        circuit: &mut C,
    ) -> Work {
        while self.exits.len() < self.places.count() {
            self.exits.push(self.places.exits(
                problem.logic,
                &mut problem.goals,
                self.exits.len(),
            )?);
        }
        if self.order.is_empty() {
            self.order = reverse_postorder(&self.exits);
            self.waiting.pad_to(self.exits.len(), List::new());
        }
        while let Some(&place) = self.order.get(self.position) {
            problem.logic.budget().tick()?;
            if let Some(arrival) = merge::<C>(circuit, &mut self.waiting[place])? {
                self.leave(problem.logic.arena(), encoding, circuit, place, arrival)?;
            }
            self.position += 1;
        }
        (self.position, self.rounds) = (0, self.rounds + 1);
        Ok(())
    }

    /// Changes nothing if it is stopped.
    fn leave(
        &mut self,
        arena: &Arena,
        encoding: &Encoding,
        circuit: &mut C,
        place: usize,
        arrival: Arrival<Wire<C>>,
    ) -> Work {
        let (Exits { stop, moves }, never) = (&self.exits[place], !C::Gates::TRUE);
        let mut wiring = Wiring::new(arrival.wires.into_vec());
        let guards = moves.iter().map(|exit| exit.0).chain([*stop]);
        let enabled = guards
            .map(|guard| wiring.test(circuit.gates(), encoding, &arena.formulas, guard))
            .collect::<Work<Vec<_>>>()?;
        let mut later = vec![never; enabled.len()];
        for index in (1..enabled.len()).rev() {
            later[index - 1] = circuit.gates().or(enabled[index], later[index])?;
        }
        let (mut undecided, mut choices, mut made, mut stopped) =
            (arrival.when, Vec::new(), Vec::new(), None);
        for (index, (&enabled, &later)) in enabled.iter().zip(&later).enumerate() {
            let mut when = circuit.gates().and(undecided, enabled)?;
            let has_choice = circuit.gates().and(when, later)?;
            if has_choice != never {
                let takes_it = circuit.input(None);
                let passes = circuit.gates().and(later, !takes_it)?;
                when = circuit.gates().and(when, !passes)?;
                choices.push(has_choice);
            }
            undecided = circuit.gates().and(undecided, !when)?;
            match moves.get(index) {
                _ if when == never => {}
                None => stopped = Some(Arrival { when, wires: wiring.wires().to_vec().into() }),
                Some(&(_, action, target)) => {
                    let (step, wires) =
                        act::<C>(arena, encoding, circuit, &mut wiring, action, when)?;
                    choices.extend((!step.chosen.is_empty()).then_some(when));
                    made.push((target, step, wires));
                }
            }
        }
        self.waiting[place].clear();
        for (target, step, wires) in made {
            self.waiting[target].push(Arrival { when: step.when, wires });
            self.moves.push(step);
        }
        self.stopped.extend(stopped);
        self.choices.extend(choices);
        Ok(())
    }

    /// The run that the circuit's latest model picks.
    pub(super) fn run(
        &self,
        arena: &Arena,
        encoding: &Encoding,
        circuit: &mut C,
        start: &[Wire<C>],
    ) -> Run {
        let point = start.iter().map(|&wire| circuit.value(wire)).collect();
        let mut run = Run::new(Vec::new(), encoding.state(arena, &point));
        for Made { when, action, chosen } in &self.moves {
            if circuit.value(*when) {
                let bits = |field| {
                    chosen
                        .iter()
                        .filter(|own| own.0 == field)
                        .flat_map(|own| &own.1)
                        .map(|&wire| circuit.value(wire))
                        .collect()
                };
                run.push(*action, encoding.chosen(arena, *action, bits));
            }
        }
        run
    }
}

type Acted<W> = (Made<W>, List<W>);

fn act<C: Circuit>(
    arena: &Arena,
    encoding: &Encoding,
    circuit: &mut C,
    wiring: &mut Wiring<Wire<C>>,
    action: ActionId,
    when: Wire<C>,
) -> Work<Acted<Wire<C>>> {
    let (mut wires, mut chosen) = (List::from(wiring.wires().to_vec()), List::new());
    arena.budget.ticks(wires.len() / 16)?;
    for update in encoding.updates(action) {
        let field = encoding.field(update.0);
        let code = match wiring.updated(circuit.gates(), encoding, &arena.formulas, update)? {
            Some(code) => code,
            None => {
                // An input that is no code stands for the first, so that the run is not stuck.
                let inputs: Vec<_> = field.slots().map(|slot| circuit.input(Some(slot))).collect();
                let is_valid = encoding.is_valid(circuit.gates(), update.0, &inputs)?;
                let code = inputs
                    .into_iter()
                    .map(|wire| circuit.gates().and(wire, is_valid))
                    .collect::<Work<Vec<_>>>()?;
                chosen.push((update.0, code.clone().into()));
                code
            }
        };
        for (bit, wire) in field.bits.iter().zip(code) {
            if let Bit::Slot(slot) = bit {
                wires[slot.index()] = wire;
            }
        }
    }
    Ok((Made { when, action, chosen }, wires))
}

/// Leaves one arrival for all, which exclude each other, and gives it.
fn merge<C: Circuit>(
    circuit: &mut C,
    arrivals: &mut List<Arrival<Wire<C>>>,
) -> Work<Option<Arrival<Wire<C>>>> {
    while let [.., earlier, later] = &arrivals[..] {
        let wires = circuit::select(circuit.gates(), later.when, &later.wires, &earlier.wires)?;
        let when = circuit.gates().or(earlier.when, later.when)?;
        arrivals.truncate(arrivals.len() - 2);
        arrivals.push(Arrival { when, wires: wires.into() });
    }
    Ok(arrivals.last().cloned())
}

fn reverse_postorder(exits: &[Exits]) -> Vec<usize> {
    let (mut order, mut is_seen, mut stack) = (Vec::new(), vec![false; exits.len()], vec![(0, 0)]);
    is_seen[0] = true;
    while let Some((place, tried)) = stack.pop() {
        let Some(&(_, _, target)) = exits[place].moves.get(tried) else {
            order.push(place);
            continue;
        };
        stack.push((place, tried + 1));
        stack.extend((!std::mem::replace(&mut is_seen[target], true)).then_some((target, 0)));
    }
    order.reverse();
    order
}
