//! An explicit-state checker. It wins where the reachable states are at most millions, and have no structure.
//!
//! The program becomes flat [`code`]. A [`step`] runs that from one loop head to the next, and only the
//! states there are kept in the [`store`].

mod calculation;
mod code;
mod comparisons;
mod effect;
mod guards;
mod index;
mod layout;
mod search;
mod starts;
mod step;
mod store;

use super::{Outcome, Prospect, Strategy};
use crate::arena::Program;
use crate::base::{List, Work};
use crate::engine::bits::Purpose;
use crate::engine::problem::Problem;
use code::Code;
use layout::Layout;
use search::Search;

#[derive(Default)]
pub(super) struct Concrete {
    /// The code so far, and the starts once they are known.
    preparing: Option<(Program, Code, Option<List<u64>>)>,
    search: Option<Search>,
}

impl Concrete {
    /// `None` if the problem does not suit.
    fn prepare(&mut self, problem: &mut Problem<'_, '_>) -> Work<Option<Search>> {
        if self.preparing.is_none() {
            let program = problem.difference()?;
            let layout = problem.encoding(&[program], Purpose::Traces)?.and_then(Layout::new);
            self.preparing = layout.map(|it| {
                (program, Code::new(problem.logic.arena(), it, problem.is_probing), None)
            });
        }
        let Some((program, code, starts)) = &mut self.preparing else { return Ok(None) };
        if starts.is_none() {
            *starts = starts::starts(problem, &code.layout, *program)?;
        }
        let entry = match starts {
            Some(_) => code.entry(problem.logic.arena(), *program)?,
            None => None,
        };
        Ok(match (self.preparing.take(), entry) {
            (Some((_, code, Some(starts))), Some(entry)) => {
                Some(Search::new(code, entry, starts, problem))
            }
            _ => None,
        })
    }
}

impl Strategy for Concrete {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        if self.search.is_none() {
            self.search = self.prepare(problem)?;
        }
        let Some(search) = &mut self.search else { return Ok(Outcome::GivesUp) };
        Ok(search.resume(problem.logic.arena())?.map_or(Outcome::Holds, Outcome::Fails))
    }

    fn prospect(&self) -> Prospect {
        self.search.as_ref().map_or(Prospect::Usual, Search::prospect)
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}
