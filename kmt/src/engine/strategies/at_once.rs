//! Looks for a witness with no action. That needs none of the automata, whose first level can be huge.

use super::{Outcome, Strategy};
use crate::base::Work;
use crate::engine::Run;
use crate::engine::problem::Problem;

#[derive(Default)]
pub(super) struct AtOnce;

impl Strategy for AtOnce {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let difference = problem.goals.difference(problem.logic, problem.root)?;
        let difference = problem.logic.diagram(difference)?;
        Ok(problem.logic.satisfy(difference)?.map_or(Outcome::GivesUp, |start| {
            Outcome::Fails(Run::new(start.history, start.configuration.state))
        }))
    }
}
