//! One program over words, with only the fields that matter at each cut, and the way back to its runs.

use super::block::{Block, Executor, Move};
use super::flow::{Flow, Instruction};
use super::reader::{input_for, is_valid};
use super::system::{Cut, Edge};
use super::{CutId, Point, System};
use crate::arena::{Arena, Formula, Program};
use crate::base::{HashMap, HashSet, List, Work};
use crate::engine::Run;
use crate::engine::bits::{Bit, Encoding, FieldId};
use crate::logic::words::{Item, Valuation, Word, Words};

/// A step with all fields, and the actions on its way.
#[derive(Default)]
struct Whole {
    fields: List<Word>,
    edges: List<Edge>,
    moves: List<Move>,
}

/// For each cut, whether each field is live there.
type Liveness = List<List<bool>>;

pub(crate) struct Side {
    /// If results are compared, the variables at its end are the fields that they show and some side writes.
    pub(crate) system: System,
    wholes: List<Whole>,
    /// For each variable of each cut, whether it has a say in where the run goes.
    controls: Liveness,
}

/// A run that ends.
#[derive(Default)]
pub(crate) struct Trial {
    /// For some variables of an entry. The other fields are plain.
    pub(crate) start: HashMap<Word, u128>,
    /// Those of each step in turn.
    pub(crate) choices: List<u128>,
}

pub(crate) enum Ending {
    At(List<u128>),
    /// It is stuck, or goes round for ever.
    Never,
    Unseen,
}

impl Side {
    pub(super) fn new(
        arena: &Arena,
        encoding: &Encoding,
        words: &mut Words,
        starts: &[Word],
        program: Program,
        is_compared: bool,
    ) -> Work<Self> {
        let wholes = wholes(arena, encoding, words, starts, program)?;
        let is_shown = |field| {
            encoding.written().binary_search(&field).is_ok()
                && encoding.hidden().binary_search(&field).is_err()
        };
        let controlling = liveness(words, &wholes, encoding.ids().map(|_| false).collect())?;
        let live = if is_compared {
            liveness(words, &wholes, encoding.ids().map(is_shown).collect())?
        } else {
            controlling.clone()
        };
        fn kept<T: Copy>(all: &[T], live: &[bool]) -> List<T> {
            all.iter().zip(live).filter(|it| *it.1).map(|it| *it.0).collect()
        }
        let sliced =
            |edge: &Edge| Edge { next: kept(&edge.next, &live[edge.target.index()]), ..*edge };
        let cut = |(index, whole): (usize, &Whole)| {
            Cut::new(
                words,
                CutId::new(index),
                kept(&whole.fields, &live[index]),
                whole.edges.iter().map(sliced).collect(),
            )
        };
        let system = System {
            cuts: wholes.iter().enumerate().map(cut).collect(),
            end: CutId::new(wholes.len() - 1),
        };
        let controls =
            controlling.iter().zip(&live).map(|(controls, live)| kept(controls, live)).collect();
        Ok(Self { system, wholes, controls })
    }

    /// Follows the one run of a deterministic side from the start in `valuation`, for up to `steps`.
    pub(crate) fn follow(
        &self,
        words: &Words,
        valuation: &mut Valuation,
        steps: usize,
        mut visit: impl FnMut(CutId),
    ) -> Work<Ending> {
        debug_assert!(self.system.is_deterministic());
        // Brent's method: the run goes round if it is again as it was after a power of two of steps.
        let (mut cut, mut earlier) = (CutId::ENTRY, None::<Point>);
        for count in 1..=steps {
            let Some(point) = self.system.step(words, cut, valuation)? else {
                return Ok(Ending::Never);
            };
            let is_again = |earlier: &Point| {
                let mut pairs =
                    earlier.values.iter().zip(&point.values).zip(&self.controls[point.cut.index()]);
                earlier.cut == point.cut && pairs.all(|((a, b), controls)| a == b || !controls)
            };
            if point.cut == self.system.end {
                return Ok(Ending::At(point.values));
            } else if earlier.as_ref().is_some_and(is_again) {
                return Ok(Ending::Never);
            }
            self.system.load(&point, valuation);
            cut = point.cut;
            visit(cut);
            earlier = if count.is_power_of_two() { Some(point) } else { earlier };
        }
        Ok(Ending::Unseen)
    }

    /// The actions of a trial. It is run again with all fields, since any may decide which are taken.
    pub(crate) fn run(
        &self,
        arena: &Arena,
        encoding: &Encoding,
        words: &Words,
        trial: &Trial,
    ) -> Work<Run> {
        let (mut point, mut valuation) = (encoding.plain.clone(), Valuation::default());
        for (field, &start) in encoding.fields.iter().zip(&self.wholes[0].fields) {
            for (index, bit) in field.bits.iter().enumerate() {
                if let (Bit::Slot(slot), Some(code)) = (bit, trial.start.get(&start)) {
                    point[slot.index()] = code >> index & 1 == 1;
                }
            }
            valuation.set(
                start,
                field.bits_at(&point).rfold(0, |high, bit| high << 1 | u128::from(bit)),
            );
        }
        let items = |whole: &Whole| {
            let of_move = |it: &Move| {
                Vec::from_iter(it.chosen.iter().map(|it| Item::from(it.1)).chain([it.when.into()]))
            };
            words.cone(
                whole
                    .edges
                    .iter()
                    .flat_map(Edge::items)
                    .chain(whole.moves.iter().flat_map(of_move)),
            )
        };
        let (cones, mut choices): (List<_>, _) =
            (self.wholes.iter().map(items).collect(), trial.choices.iter());
        let (mut run, mut cut) =
            (Run::new(Vec::new(), encoding.state(arena, &point)), CutId::ENTRY);
        while cut != self.system.end {
            let whole = &self.wholes[cut.index()];
            self.system
                .cut(cut)
                .choices
                .iter()
                .zip(&mut choices)
                .for_each(|(&input, &bits)| valuation.set(input, bits));
            valuation.evaluate(words, &cones[cut.index()]);
            arena.budget.ticks(whole.moves.len() + whole.fields.len())?;
            for Move { action, chosen, .. } in
                whole.moves.iter().filter(|it| valuation.holds(it.when))
            {
                let bits = |field: FieldId| {
                    let code =
                        chosen.iter().find(|it| it.0 == field).map_or(0, |it| valuation.of(it.1));
                    (0..encoding.field(field).bits.len())
                        .map(|index| code >> index & 1 == 1)
                        .collect()
                };
                run.push(*action, encoding.chosen(arena, *action, bits));
            }
            let edge =
                whole.edges.iter().find(|edge| valuation.holds(edge.when)).expect("a trial ends");
            let values = Vec::from_iter(edge.next.iter().map(|&word| valuation.of(word)));
            cut = edge.target;
            self.wholes[cut.index()]
                .fields
                .iter()
                .zip(values)
                .for_each(|(&field, bits)| valuation.set(field, bits));
        }
        Ok(run)
    }
}

/// The entry's, each head's and the end's. A field that nothing writes is its start throughout.
fn wholes(
    arena: &Arena,
    encoding: &Encoding,
    words: &mut Words,
    starts: &[Word],
    program: Program,
) -> Work<List<Whole>> {
    let (flow, entry) = Flow::new(arena, program)?;
    let mut fields = List::from(starts.to_vec());
    encoding
        .written()
        .iter()
        .for_each(|&field| fields[field.index()] = input_for(words, encoding, field));
    let valid = Vec::from_iter(
        encoding.ids().map(|field| is_valid(words, encoding, field, starts[field.index()])),
    );
    let valid = words.formulas.all(valid);
    let cuts: HashMap<_, _> =
        flow.heads.iter().copied().chain([Flow::STOP]).zip((1..).map(CutId::new)).collect();
    let loops = flow.heads.iter().map(|&head| match *flow.at(head) {
        Instruction::Head(fork) => (fork, Formula::TRUE, &fields[..]),
        _ => unreachable!("it is a head"),
    });
    let (mut executor, mut wholes) =
        (Executor { arena, encoding, flow: &flow, words }, List::new());
    for (from, when, state) in [(entry, valid, starts)].into_iter().chain(loops) {
        let Block { exits, moves } = executor.block(from, when, state)?;
        let edges = exits
            .into_iter()
            .map(|(label, when, next)| Edge { when, target: cuts[&label], next })
            .collect();
        wholes.push(Whole { fields: state.to_vec().into(), edges, moves });
    }
    wholes.push(Whole { fields, ..Whole::default() });
    Ok(wholes)
}

/// A field is live where an edge's condition reads it, or the next value of one that is live.
fn liveness(words: &Words, wholes: &[Whole], at_end: List<bool>) -> Work<Liveness> {
    let mut live: Liveness =
        wholes.iter().map(|whole| whole.fields.iter().map(|_| false).collect()).collect();
    live[wholes.len() - 1] = at_end;
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (index, whole) in wholes.iter().enumerate().rev().skip(1) {
            let needed = |edge: &Edge| {
                let values = edge.next.iter().zip(&live[edge.target.index()]).filter(|it| *it.1);
                Vec::from_iter(values.map(|it| Item::from(*it.0)).chain([edge.when.into()]))
            };
            let read: HashSet<_> =
                words.cone(whole.edges.iter().flat_map(needed)).inputs(words).collect();
            words.budget().ticks(whole.fields.len() * (1 + whole.edges.len()) / 4)?;
            let own: List<_> = whole.fields.iter().map(|field| read.contains(field)).collect();
            has_grown |= std::mem::replace(&mut live[index], own) != live[index];
        }
    }
    Ok(live)
}
