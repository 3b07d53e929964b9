//! Programs over words: a flow graph whose places are its loop heads, with a word for each field.
//!
//! | Step | Where |
//! | --- | --- |
//! | Tests and actions as words | [`reader`] |
//! | All the paths from one loop head to the next, as one step | [`flow`], [`block`], [`side`] |
//! | Those steps, on symbolic states and on concrete ones | [`system`], [`sampler`], [`repair`] |
//! | Two programs in lock step, as one | [`alignment`], [`product`] |
//! | What holds at each loop head | [`invariants`] |

mod alignment;
mod block;
mod flow;
mod invariants;
mod product;
mod reader;
mod repair;
mod sampler;
mod side;
mod system;

pub(super) use alignment::Alignment;
pub(super) use invariants::Induction;
pub(super) use product::{Product, lock_step};
pub(super) use sampler::Sampler;
pub(super) use side::{Ending, Side, Trial};
pub(super) use system::{Arrival, CutId, Edge, Point, System};

use super::bits::{Encoding, Purpose, Update};
use super::problem::Problem;
use super::{Observed, Run};
use crate::arena::{Arena, Program};
use crate::base::{HashMap, List, Work};
use crate::logic::words::{Valuation, Word, Words};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// A natural that grows is computed with in the widest words, which must not wrap.
const WIDEST_NATURAL: usize = 62;

/// A problem over words. The strategies that use it share it, and it goes with the last of them.
pub(super) struct OnWords {
    pub(super) words: Words,
    pub(super) valuation: Valuation,
    encoding: Rc<Encoding>,
    /// For traces, the program that must have none. For results, the two sides.
    pub(super) sides: Vec<Side>,
}

pub(super) type Shared = Rc<RefCell<OnWords>>;

#[derive(Default)]
pub(super) enum Translation {
    #[default]
    Untried,
    Encoded(Rc<Encoding>, Vec<Program>, Weak<RefCell<OnWords>>),
    Refused,
}

impl OnWords {
    /// The values of the variables that matter at some side's entry.
    pub(super) fn start(&self, value: impl Fn(Word) -> u128) -> HashMap<Word, u128> {
        let variables = self.sides.iter().flat_map(|side| &side.system.cut(CutId::ENTRY).variables);
        variables.map(|&variable| (variable, value(variable))).collect()
    }

    /// The run of a trial of the side at this position.
    pub(super) fn witness(&self, arena: &Arena, side: usize, trial: &Trial) -> Work<Run> {
        arena
            .budget
            .uninterrupted(|| self.sides[side].run(arena, &self.encoding, &self.words, trial))
    }
}

impl Problem<'_, '_> {
    /// The problem over words, which `kept` holds on to, unless it cannot be put so.
    pub(super) fn on_words(&mut self, kept: &mut Option<Shared>) -> Work<Option<Shared>> {
        if let Translation::Untried = self.translation {
            self.translation = self.encode_for_words()?;
        }
        let Translation::Encoded(encoding, programs, made) = &mut self.translation else {
            return Ok(None);
        };
        if made.strong_count() == 0 {
            let (arena, mut words) = (self.logic.arena(), Words::new(self.logic.budget()));
            let start = |field| reader::input_for(&mut words, encoding, field);
            let (starts, is_compared): (List<Word>, _) =
                (encoding.ids().map(start).collect(), programs.len() == 2);
            let sides = programs
                .iter()
                .map(|&it| Side::new(arena, encoding, &mut words, &starts, it, is_compared));
            let (sides, encoding) = (sides.collect::<Work<_>>()?, encoding.clone());
            let shared = Rc::new(RefCell::new(OnWords {
                words,
                valuation: Valuation::default(),
                encoding,
                sides,
            }));
            *made = Rc::downgrade(kept.insert(shared));
        }
        *kept = made.upgrade();
        Ok(kept.clone())
    }

    fn encode_for_words(&mut self) -> Work<Translation> {
        let Some((encoding, programs)) = self.encoding_of_runs()? else {
            return Ok(Translation::Refused);
        };
        let grows = |(id, update): &(_, Update)| {
            matches!(update, Update::Affine { .. })
                && encoding.field(*id).bits.len() > WIDEST_NATURAL
        };
        let is_too_wide = encoding.fields.iter().any(|field| field.bits.len() > 128)
            || encoding.all_updates().any(grows);
        Ok(if is_too_wide {
            Translation::Refused
        } else {
            Translation::Encoded(Rc::new(encoding), programs, Weak::new())
        })
    }

    /// For a strategy that runs programs from one start to one end: those programs, and their
    /// encoding. `None` if tests see the past, or results have more to them than finite ends.
    pub(super) fn encoding_of_runs(&mut self) -> Work<Option<(Encoding, Vec<Program>)>> {
        let is_results = self.question.observed == Observed::Results;
        let (programs, purpose) = match is_results {
            true => (vec![self.question.left, self.question.right], Purpose::Results { width: 0 }),
            false => (vec![self.difference()?], Purpose::Traces),
        };
        let Some(encoding) = self.encoding(&programs, purpose)? else { return Ok(None) };
        let has_more =
            self.logic.arena().has_visible_action() || !encoding.shown_naturals().is_empty();
        Ok((!(encoding.has_past() || is_results && has_more)).then_some((encoding, programs)))
    }
}
