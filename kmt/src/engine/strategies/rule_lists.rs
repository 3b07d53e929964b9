//! Compares programs that begin with lists of rules, by asking about the bodies of each pair.

use super::{Outcome, Progress, Strategy};
use crate::arena::{Formula, Program};
use crate::base::{Fuel, HashMap, Work};
use crate::engine::problem::Problem;
use crate::engine::rules::{Pairs, Region, without_common_start};
use crate::engine::scheduler::solve_part;
use crate::engine::{Question, Run};
use crate::logic::{Configuration, Diagram, Logic};

/// Enough for a few assignments. Two bodies that take longer are compared only under their guards.
const FUEL_FOR_BODIES: Fuel = 200_000;

#[derive(Default)]
pub(super) struct RuleLists {
    /// With the question that they are about.
    pairs: Option<(Pairs, Question)>,
    /// For two bodies, whether they are known to agree from every start.
    agree: HashMap<[Program; 2], bool>,
}

impl Strategy for RuleLists {
    fn resume(&mut self, problem: &mut Problem<'_, '_>) -> Work<Outcome> {
        let logic = &mut *problem.logic;
        if self.pairs.is_none() {
            let rest = without_common_start(logic.arena_mut(), problem.question);
            self.pairs = Pairs::new(logic.arena_mut(), rest).map(|pairs| (pairs, rest));
        }
        let Some((pairs, rest)) = &mut self.pairs else { return Ok(Outcome::GivesUp) };
        let found = pairs
            .find_map(logic, |logic, region| compare(logic, *rest, region, &mut self.agree))?;
        // The common start may never lead to where the rest differs.
        let is_whole = [rest.left, rest.right] == [problem.question.left, problem.question.right];
        Ok(found.map_or(Outcome::Holds, |found| if is_whole { found } else { Outcome::GivesUp }))
    }

    fn progress(&self) -> Progress {
        self.pairs.as_ref().map_or(Progress::Usual, |(pairs, _)| Progress::after(pairs.progress()))
    }
}

/// The outcome of the whole question, unless the two bodies agree throughout the region.
fn compare(
    logic: &mut Logic<'_>,
    question: Question,
    mut region: Region<'_>,
    agree: &mut HashMap<[Program; 2], bool>,
) -> Work<Option<Outcome>> {
    let bodies = region.bodies();
    if agree.get(&bodies) == Some(&true) {
        return Ok(None);
    }
    let Some(start) = region.start(logic, Diagram::TRUE)? else { return Ok(None) };
    if bodies.iter().all(|body| [Program::ZERO, Program::ONE].contains(body)) {
        return Ok(Some(Outcome::Fails(Run::new(start.history, start.configuration.state))));
    }
    let solve_under = |logic: &mut Logic<'_>, guard| {
        let [left, right] = bodies.map(|body| logic.arena_mut().guarded(guard, body));
        solve_part(logic, Question { left, right, ..question })
    };
    if !agree.contains_key(&bodies) {
        let budget = logic.budget().clone();
        let outcome = budget.with_fuel(FUEL_FOR_BODIES, || solve_under(logic, Formula::TRUE))?;
        if *agree.entry(bodies).or_insert(matches!(outcome, Some(Outcome::Holds))) {
            return Ok(None);
        }
    }
    loop {
        let cover = region.cover(logic);
        let run = match solve_under(logic, cover)? {
            Outcome::Holds => return Ok(None),
            Outcome::Fails(run) => run,
            other => return Ok(Some(other)),
        };
        let start = Configuration::after(logic.tests(), &run.history, &run.first)?;
        if region.take_out_obstacle(logic, &start)?.is_none() {
            return Ok(Some(Outcome::Fails(run)));
        }
    }
}
