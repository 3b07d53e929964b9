//! Looks for a witness with no action. That needs none of the automata, whose first level can be huge.

use super::{Outcome, Strategy};
use crate::base::Work;
use crate::engine::Run;
use crate::engine::automata::Guards;
use crate::engine::problem::Problem;

#[derive(Default)]
pub(super) struct AtOnce<G>(G);

impl<G: Guards> Strategy for AtOnce<G> {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        if !G::KNOWS_THEORY && !problem.has_only_booleans() {
            return Ok(Outcome::GivesUp);
        }
        let difference = problem.goals.difference(problem.logic, problem.root)?;
        let difference = self.0.of(problem.logic, difference)?;
        let start = self.0.start(problem.logic, difference)?;
        Ok(start.map_or(Outcome::GivesUp, |start| {
            Outcome::Fails(Run::new(start.history, start.moment.state))
        }))
    }
}
