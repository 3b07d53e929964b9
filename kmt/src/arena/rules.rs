//! Long `else if` chains, as lists of rules of which the first that applies decides.
//!
//! Where the rules share a few bodies, the program is the sum of those, each under the test that
//! selects it. A strategy then pays for each body once, and not for each rule.

use super::{Arena, Formula, Program};
use crate::base::{HashMap, List, Work};
use smallvec::{SmallVec, smallvec};

/// The rules are divided in this many parts, and so on. In a plain nest, making the diagram of a
/// selector would be quadratic.
const WAYS: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub(crate) guard: Formula,
    pub(crate) body: Program,
}

pub(crate) struct RuleLists {
    /// Invariant: a key has the traces of its list, whose last guard is true, and it is younger than
    /// each body. So taking lists apart ends.
    by_program: HashMap<Program, List<Rule>>,
    longest: usize,
    /// A chain of fewer `if`s stays as it was written.
    pub(super) least_rules: usize,
    /// With fewer than this for each body, so does its nesting.
    rules_per_body: usize,
}

impl RuleLists {
    pub(crate) fn new() -> Self {
        Self { by_program: HashMap::default(), longest: 0, least_rules: 32, rules_per_body: 4 }
    }

    /// For tests: every `if` is a list.
    pub(crate) fn lower_thresholds(&mut self) {
        (self.least_rules, self.rules_per_body) = (1, 1);
    }

    pub(crate) fn of(&self, program: Program) -> Option<&[Rule]> {
        self.by_program.get(&program).map(|rules| &**rules)
    }

    pub(crate) fn longest(&self) -> usize {
        self.longest
    }
}

/// Of some neighbouring rules: where any applies, and where each body is that of the first.
struct Selection {
    any: Formula,
    selectors: SmallVec<[(Program, Formula); 1]>,
}

impl Arena {
    /// The body of the first rule whose guard holds, or else `otherwise`.
    pub(super) fn first_match(
        &mut self,
        mut rules: List<Rule>,
        otherwise: Program,
    ) -> Work<Program> {
        let bodies = HashMap::from_iter(rules.iter().map(|rule| (rule.body, ()))).len();
        let program = if bodies * self.rule_lists.rules_per_body <= rules.len() {
            self.sum_of_bodies(&rules, otherwise)?
        } else {
            rules.iter().try_rfold(otherwise, |rest, &Rule { guard, body }| {
                let branches = [self.guarded(guard, body), self.guarded(!guard, rest)];
                self.budget.tick().map(|()| self.programs.factored_sum(branches))
            })?
        };
        rules.push(Rule { guard: Formula::TRUE, body: otherwise });
        if rules.iter().all(|rule| rule.body < program) {
            self.rule_lists.longest = self.rule_lists.longest.max(rules.len());
            self.rule_lists.by_program.insert(program, rules);
        }
        Ok(program)
    }

    pub(crate) fn guarded(&mut self, guard: Formula, body: Program) -> Program {
        let test = self.test(guard);
        self.programs.seq(test, body)
    }

    fn sum_of_bodies(&mut self, rules: &[Rule], otherwise: Program) -> Work<Program> {
        let mut selectors = self.select(rules, otherwise)?.selectors;
        selectors.push((otherwise, !self.formulas.any(selectors.iter().map(|it| it.1))));
        let branches = selectors.into_iter().map(|(body, selector)| self.guarded(selector, body));
        let branches: Vec<_> = branches.collect();
        Ok(self.programs.sum(branches))
    }

    /// `otherwise` gets no selector, since it has what the others leave.
    fn select(&mut self, rules: &[Rule], otherwise: Program) -> Work<Selection> {
        if let [Rule { guard, body }] = *rules {
            let selectors = if body == otherwise { smallvec![] } else { smallvec![(body, guard)] };
            return Ok(Selection { any: guard, selectors });
        }
        let (mut any, mut cases) = (Formula::FALSE, SmallVec::<[_; WAYS]>::new());
        for part in rules.chunks(rules.len().div_ceil(WAYS)) {
            let own = self.select(part, otherwise)?;
            for (body, selector) in own.selectors {
                cases.push((body, self.formulas.and(!any, selector)));
            }
            any = self.formulas.or(any, own.any);
        }
        self.budget.ticks(1 + 2 * cases.len())?;
        cases.sort_unstable();
        let by_body = cases.chunk_by(|a, b| a.0 == b.0);
        let selectors =
            by_body.map(|same| (same[0].0, self.formulas.any(same.iter().map(|it| it.1))));
        Ok(Selection { selectors: selectors.collect(), any })
    }
}
