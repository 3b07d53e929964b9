//! An explicit-state checker. It wins where the reachable states are at most millions, and have no structure.
//!
//! The program becomes flat [`code`]. A [`step`] runs that from one loop head to the next, and only the
//! states there are kept in the [`store`].

mod calculation;
mod code;

mod effect;
mod guards;
mod index;
mod layout;
mod search;
mod starts;
mod step;
mod store;

use super::{Outcome, Progress, Strategy};
use crate::arena::Program;
use crate::base::{List, Work};
use crate::engine::bits::Purpose;
use crate::engine::problem::Problem;
use code::Code;
use layout::Layout;
use search::Search;

#[derive(Default)]
pub(super) struct Concrete(Stage);

/// Each may take several turns.
#[derive(Default)]
enum Stage {
    #[default]
    Encoding,
    ListingStarts(Program, Code),
    Compiling(Program, Code, List<u64>),
    Searching(Box<Search>),
}

impl Stage {
    /// Goes on to the next stage, and says whether the problem suits.
    fn prepare(&mut self, problem: &mut Problem<'_, '_>) -> Work<bool> {
        match self {
            Self::Encoding => {
                let program = problem.difference()?;
                let encoding = problem.encoding(&[program], Purpose::Traces)?;
                let Some(layout) = encoding.and_then(Layout::new) else { return Ok(false) };
                *self = Self::ListingStarts(program, Code::new(layout, problem.is_probing));
            }
            Self::ListingStarts(program, code) => {
                let Some(starts) = starts::starts(problem, &code.layout, *program)? else {
                    return Ok(false);
                };
                if let Self::ListingStarts(program, code) = std::mem::take(self) {
                    *self = Self::Compiling(program, code, starts);
                }
            }
            Self::Compiling(program, code, _) => {
                let Some(entry) = code.entry(problem.logic.arena(), *program)? else {
                    return Ok(false);
                };
                if let Self::Compiling(_, code, starts) = std::mem::take(self) {
                    *self = Self::Searching(Box::new(Search::new(code, entry, starts, problem)));
                }
            }
            Self::Searching(_) => {}
        }
        Ok(true)
    }
}

impl Strategy for Concrete {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        while self.0.prepare(problem)? {
            if let Stage::Searching(search) = &mut self.0 {
                return Ok(search
                    .resume(problem.logic.arena())?
                    .map_or(Outcome::Holds, Outcome::Fails));
            }
        }
        Ok(Outcome::GivesUp)
    }

    fn progress(&self) -> Progress {
        if let Stage::Searching(search) = &self.0 { search.progress() } else { Progress::Usual }
    }

    fn owns_its_memory(&self) -> bool {
        true
    }
}
