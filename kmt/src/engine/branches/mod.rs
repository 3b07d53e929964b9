//! The branches that no run enters.
//!
//! There are four ways to tell, and none knows its cost beforehand, so all get ever more fuel. Random
//! runs enter most branches of a protocol. The states in which the branches of one loop or table are
//! reached may have a small diagram. A search finds a run into one branch, or shows that there is none.
//! And one search can show that all the rest are dead.
//!
//! Invariant: a branch is called dead only if each of its [`Site`]s is shown to have no run.

mod sites;

use super::conditions::states;
use super::problem::Problem;
use super::rules::Region;
use super::scheduler::{decide, solve_part};
use super::strategies::{ENDS, Outcome};
use super::{Question, Run, Schedule};
use crate::arena::{Formula, Program, RegexView};
use crate::base::{Fuel, HashMap, HashSet, Limit, List, OrderedMap, OrderedSet, Stop, Work};
use crate::language::{AnyTerm, Tag};
use crate::logic::{Diagram, Logic};
use crate::semantics::random_walk;
use sites::{Site, Sites, tags_in_conditions};

/// Enough to pass over a long table, or for the first turns of a search.
const FIRST_FUEL: Fuel = 300_000;
/// What serves several sites gets the fuel of up to so many.
const MOST_SHARES: usize = 16;
/// More rules in the way than this are not searched for some that could go.
const FEW_OBSTACLES: usize = 32;

/// What is known so far of which branches are entered.
struct Survey<'s> {
    sites: &'s Sites,
    live: HashSet<Tag>,
    /// The branches with a site that no run enters, and the earlier rules that are to blame at all
    /// of those, if that is known.
    unentered: OrderedMap<Tag, Option<OrderedSet<Tag>>>,
    /// Where each approach's program ends, or `None` if that cannot be said.
    ends: HashMap<Program, Option<Diagram>>,
    fuel: Fuel,
}

/// Each dead branch in the order of the texts, with some earlier rules that together shadow it.
pub(crate) fn dead_branches(
    logic: &mut Logic<'_>,
    from: &dyn AnyTerm,
    term: &dyn AnyTerm,
) -> Work<Vec<(Tag, Vec<Tag>)>> {
    let sites = Sites::of(logic, from, term)?;
    let (live, (unentered, ends)) = (tags_in_conditions(logic, term)?, Default::default());
    let mut survey = Survey { sites: &sites, live, unentered, ends, fuel: FIRST_FUEL };
    survey
        .ends
        .extend([(Program::ONE, Some(Diagram::TRUE)), (Program::ZERO, Some(Diagram::FALSE))]);
    let mut open = List::from_iter(sites.all.iter().copied());
    while !open.is_empty() {
        open = survey.each(logic, &open, Survey::by_diagram)?;
        open = survey.by_runs(logic, [from, term], open)?;
        survey.find_ends(logic, &open)?;
        open = survey.each(logic, &open, Survey::by_diagram)?;
        open = survey.each(logic, &open, Survey::by_search)?;
        open = survey.all_at_once(logic, open)?;
        survey.fuel = survey.fuel.saturating_mul(4);
    }
    let dead = survey.unentered.into_iter().filter(|(tag, _)| !survey.live.contains(tag));
    Ok(dead.map(|(tag, blamed)| (tag, blamed.into_iter().flatten().collect())).collect())
}

impl<'s> Survey<'s> {
    /// The sites that are still open, after `is_settled` has tried each.
    fn each(
        &mut self,
        logic: &mut Logic<'_>,
        open: &[Site],
        is_settled: fn(&mut Self, &mut Logic<'_>, Site) -> Work<bool>,
    ) -> Work<List<Site>> {
        let (budget, mut left) = (logic.budget().clone(), List::new());
        for &site in open {
            budget.tick()?;
            if !self.live.contains(&site.tag)
                && budget.with_fuel(self.fuel, || is_settled(self, logic, site))? != Some(true)
            {
                left.push(site);
            }
        }
        Ok(left)
    }

    fn shared_fuel(&self, sites: usize) -> Fuel {
        self.fuel.saturating_mul(sites.min(MOST_SHARES) as Fuel)
    }

    fn region(&self, site: Site) -> Option<Region<'s>> {
        site.rule
            .map(|(chain, position)| Region::of_rule(&self.sites.chains[chain].rules, position))
    }

    /// Until the ends of its approach are known, it tries all states, and can only find the site dead.
    fn by_diagram(&mut self, logic: &mut Logic<'_>, site: Site) -> Work<bool> {
        logic.budget().announce("rule lists");
        let (ends, test) = (
            self.ends.get(&site.approach.program).copied().flatten(),
            logic.diagram(site.approach.test)?,
        );
        let (arriving, mut region) =
            (logic.diagrams().and(test, ends.unwrap_or(Diagram::TRUE))?, self.region(site));
        let is_met = match &mut region {
            Some(region) => region.start(logic, arriving)?.is_some(),
            None => logic.is_satisfiable(arriving)?,
        };
        if is_met {
            self.live.extend(ends.map(|_| site.tag));
            return Ok(ends.is_some());
        }
        let blamed =
            self.shadows(logic, site, arriving, region.as_ref().map_or(&[], Region::obstacles))?;
        if let Some(all) = self.unentered.get_or(site.tag, Some(OrderedSet::new())) {
            all.extend(blamed);
        }
        Ok(true)
    }

    /// Those of the obstacles, which cover all that arrives and meets the site's guard, that are needed.
    fn shadows(
        &self,
        logic: &mut Logic<'_>,
        site: Site,
        arriving: Diagram,
        obstacles: &[Formula],
    ) -> Work<Vec<Tag>> {
        let Some((chain, position)) = site.rule else { return Ok(Vec::new()) };
        let (chain, mut needed) = (&self.sites.chains[chain], obstacles.to_vec());
        for index in (0..needed.len()).rev().filter(|_| obstacles.len() <= FEW_OBSTACLES) {
            let (dropped, guard) = (needed.remove(index), chain.rules[position].guard);
            let escaping = logic
                .restricted(arriving, [guard].into_iter().chain(needed.iter().map(|&it| !it)))?;
            if logic.is_satisfiable(escaping)? {
                needed.insert(index, dropped);
            }
        }
        Ok(needed.iter().filter_map(|guard| chain.tags.get(guard).copied()).collect())
    }

    fn by_runs(
        &mut self,
        logic: &mut Logic<'_>,
        [from, term]: [&dyn AnyTerm; 2],
        mut open: List<Site>,
    ) -> Work<List<Site>> {
        let (budget, fuel) = (logic.budget().clone(), self.shared_fuel(open.len()) / 4);
        budget.announce("concrete runs");
        let start = budget.with_fuel(fuel, || {
            let from = logic.intern_test(from)?;
            logic.diagram(from).and_then(|from| logic.satisfy(from))
        })?;
        if let Some(start) = start.flatten().filter(|_| !open.is_empty()) {
            let start = Run::new(start.history, start.configuration.state)
                .lifted(logic.arena())
                .into_trace(Vec::new());
            match random_walk(term, &start, budget.for_up_to(fuel), &mut self.live) {
                Ok(()) | Err(Stop::OutOfFuel) => open.retain(|site| !self.live.contains(&site.tag)),
                Err(stop) => return Err(stop),
            }
        }
        Ok(open)
    }

    fn find_ends(&mut self, logic: &mut Logic<'_>, open: &[Site]) -> Work {
        let (mut counts, budget) = (OrderedMap::<Program, usize>::new(), logic.budget().clone());
        for program in
            open.iter().map(|site| site.approach.program).filter(|it| !self.ends.contains_key(it))
        {
            *counts.get_or_default(program) += 1;
        }
        // Ends say nothing of the past, which a guard may ask about.
        for (program, count) in
            counts.into_iter().filter(|_| logic.arena().cells.past().is_empty()).collect::<Vec<_>>()
        {
            let ends = || {
                let rest = Question::of_emptiness(self.shortened(logic, program)?);
                states(Problem::part(logic, rest)?, ENDS, &Schedule::All)
            };
            match budget.with_fuel(self.shared_fuel(count), ends) {
                Ok(None) => {}
                Ok(ends) => _ = self.ends.insert(program, ends),
                Err(Stop::Error(_) | Stop::Limit(Limit::Memory)) => {
                    _ = self.ends.insert(program, None)
                }
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    /// A program with the same ends, which begins where an earlier approach is known to end. Otherwise a
    /// sequence of `if`s would be walked from its start for each.
    fn shortened(&self, logic: &mut Logic<'_>, program: Program) -> Work<Program> {
        let (mut head, mut tail) = (program, Program::ONE);
        while let RegexView::Seq(first, second) = logic.arena().programs.view(head) {
            logic.budget().tick()?;
            (head, tail) = (first, logic.arena_mut().programs.seq(second, tail));
            if let Some(&Some(ends)) = self.ends.get(&head) {
                let ends = logic.tests().formula(ends)?;
                return Ok(logic.arena_mut().guarded(ends, tail));
            }
        }
        Ok(program)
    }

    /// The runs that enter the branch at a site.
    fn runs(&self, logic: &mut Logic<'_>, site: Site) -> Work<Program> {
        let comes_first =
            self.region(site).map_or(Ok(Formula::TRUE), |mut region| region.exactly(logic))?;
        Ok(site.approach.and(logic, comes_first).whole(logic))
    }

    fn by_search(&mut self, logic: &mut Logic<'_>, site: Site) -> Work<bool> {
        let runs = self.runs(logic, site)?;
        match has_trace(logic, runs)? {
            true => _ = self.live.insert(site.tag),
            false => _ = self.unentered.insert(site.tag, None),
        }
        Ok(true)
    }

    fn all_at_once(&mut self, logic: &mut Logic<'_>, mut open: List<Site>) -> Work<List<Site>> {
        open.retain(|site| !self.live.contains(&site.tag));
        let budget = logic.budget().clone();
        let is_any_entered = || {
            let each = open.iter().map(|&site| self.runs(logic, site)).collect::<Work<Vec<_>>>()?;
            let runs = logic.arena_mut().programs.factored_sum(each);
            has_trace(logic, runs)
        };
        if open.len() > 1
            && budget.with_fuel(self.shared_fuel(open.len()), is_any_entered)? == Some(false)
        {
            open.iter().for_each(|site| _ = self.unentered.insert(site.tag, None));
            open.clear();
        }
        Ok(open)
    }
}

fn has_trace(logic: &mut Logic<'_>, program: Program) -> Work<bool> {
    let question = Question::of_emptiness(program);
    Ok(match solve_part(logic, question)? {
        Outcome::Holds => false,
        Outcome::Fails(_) => true,
        // This says why no strategy takes it.
        _ => decide(logic, question, &Schedule::All)?.is_some(),
    })
}
