//! Each place at which a term has a branch, and the runs that get there.

use crate::arena::{Formula, Program};
use crate::base::{HashMap, HashSet, List, Work};
use crate::engine::rules::{BoundedRule, Region};
use crate::language::{Address, AnyTerm, Conditional, Layer, Tag};
use crate::logic::Logic;
use kmt_syntax::deep;

/// The runs so far: those of a program, and then a test.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    pub(super) program: Program,
    pub(super) test: Formula,
}

/// Invariant: the runs that enter the branch here are those of the approach that end where its rule,
/// if it is one, comes first.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) tag: Tag,
    pub(super) approach: Approach,
    /// The position of its chain, and its own in that.
    pub(super) rule: Option<(usize, usize)>,
}

/// An `else if` chain. Only its guards are read.
pub(super) struct Chain {
    pub(super) rules: List<BoundedRule>,
    /// That of the first rule with each guard.
    pub(super) tags: HashMap<Formula, Tag>,
}

#[derive(Default)]
pub(super) struct Sites {
    pub(super) all: List<Site>,
    pub(super) chains: List<Chain>,
    have_branches: HashMap<Address, bool>,
}

fn branch_tag(term: &dyn AnyTerm) -> Option<Tag> {
    term.tag().filter(|tag| tag.branch.is_some())
}

/// An `if` within a condition is only a way to write a test. Each condition stands under `not` too.
pub(super) fn tags_in_conditions(logic: &Logic<'_>, term: &dyn AnyTerm) -> Work<HashSet<Tag>> {
    let (mut tags, mut seen, mut waiting) =
        (HashSet::default(), HashSet::default(), vec![(term, false)]);
    while let Some((term, is_within)) = waiting.pop() {
        logic.budget().tick()?;
        if term.shared_address().is_none_or(|address| seen.insert((address, is_within))) {
            tags.extend(branch_tag(term).filter(|_| is_within));
            waiting.extend(
                term.parts().map(|part| (part, is_within || matches!(term.layer(), Layer::Not(_)))),
            );
        }
    }
    Ok(tags)
}

impl Approach {
    fn then(self, logic: &mut Logic<'_>, term: &dyn AnyTerm) -> Work<Self> {
        if term.is_test() {
            let test = logic.intern_test(term)?;
            return Ok(self.and(logic, test));
        }
        let (before, next) = (self.whole(logic), logic.intern(term)?);
        Ok(Self { program: logic.arena_mut().programs.seq(before, next), test: Formula::TRUE })
    }

    pub(super) fn and(self, logic: &mut Logic<'_>, test: Formula) -> Self {
        Self { test: logic.arena_mut().formulas.and(self.test, test), ..self }
    }

    pub(super) fn whole(self, logic: &mut Logic<'_>) -> Program {
        let test = logic.arena_mut().test(self.test);
        logic.arena_mut().programs.seq(self.program, test)
    }
}

impl Sites {
    pub(super) fn of(logic: &mut Logic<'_>, from: &dyn AnyTerm, term: &dyn AnyTerm) -> Work<Self> {
        let (mut sites, test) = (Self::default(), logic.intern_test(from)?);
        sites.visit(logic, term, Approach { program: Program::ONE, test })?;
        Ok(sites)
    }

    /// It does not look under `not`.
    fn has_branch(&mut self, logic: &Logic<'_>, term: &dyn AnyTerm) -> Work<bool> {
        if !matches!(term.layer(), Layer::Sum(_) | Layer::Seq(_) | Layer::Star(_)) {
            return Ok(branch_tag(term).is_some());
        } else if let Some(&known) = self.have_branches.get(&term.address()) {
            return Ok(known);
        }
        let mut found = false;
        for part in term.parts() {
            logic.budget().tick()?;
            found = found || deep(|| self.has_branch(logic, part))?;
        }
        Ok(*self.have_branches.entry(term.address()).or_insert(found))
    }

    fn visit(&mut self, logic: &mut Logic<'_>, term: &dyn AnyTerm, approach: Approach) -> Work {
        logic.budget().tick()?;
        deep(|| match term.layer() {
            _ if !self.has_branch(logic, term)? => Ok(()),
            Layer::Sum(_) if let Some(first) = Conditional::of_any(term) => {
                self.chain(logic, first, approach)
            }
            Layer::Sum(_) => term.parts().try_for_each(|part| self.visit(logic, part, approach)),
            Layer::Seq(_) => self.sequence(logic, &Vec::from_iter(term.parts()), |_| Ok(approach)),
            Layer::Star(body) => {
                let after_rounds = approach.then(logic, term)?;
                self.visit(logic, body, after_rounds)
            }
            _ => {
                self.all.extend(branch_tag(term).map(|tag| Site { tag, approach, rule: None }));
                Ok(())
            }
        })
    }

    /// The approach is worked out only if there is a branch.
    fn sequence(
        &mut self,
        logic: &mut Logic<'_>,
        mut factors: &[&dyn AnyTerm],
        approach: impl FnOnce(&mut Logic<'_>) -> Work<Approach>,
    ) -> Work {
        while let [earlier @ .., last] = factors
            && !self.has_branch(logic, *last)?
        {
            factors = earlier;
        }
        let [earlier @ .., last] = factors else { return Ok(()) };
        let mut approach = approach(logic)?;
        for &factor in earlier {
            self.visit(logic, factor, approach)?;
            approach = approach.then(logic, factor)?;
        }
        self.visit(logic, *last, approach)
    }

    fn chain(&mut self, logic: &mut Logic<'_>, first: Conditional<'_>, approach: Approach) -> Work {
        let links = List::from_iter(std::iter::successors(Some(first), Conditional::else_if));
        let guarded = links.iter().map(|link| (Some(link.guard), link.then));
        let branches = || guarded.clone().chain([(None, links[links.len() - 1].otherwise)]);
        let (mut chain, position) =
            (Chain { rules: List::new(), tags: HashMap::default() }, self.chains.len());
        for (guard, body) in branches() {
            let guard = guard.map_or(Ok(Formula::TRUE), |guard| logic.intern_test(guard))?;
            if let Some(tag) = body.iter().next().and_then(branch_tag) {
                chain.tags.entry(guard).or_insert(tag);
                self.all.push(Site { tag, approach, rule: Some((position, chain.rules.len())) });
            }
            chain.rules.push(BoundedRule::new(logic.arena(), guard, Program::ONE));
        }
        let rules = std::mem::take(&mut chain.rules);
        self.chains.push(chain);
        for (index, (_, body)) in branches().enumerate() {
            let factors = Vec::from_iter(body.iter());
            let own_tag = factors.first().and_then(|&first| branch_tag(first));
            self.sequence(logic, &factors[own_tag.iter().len()..], |logic| {
                let comes_first = Region::of_rule(&rules, index).exactly(logic)?;
                Ok(approach.and(logic, comes_first))
            })?;
        }
        self.chains[position].rules = rules;
        Ok(())
    }
}
