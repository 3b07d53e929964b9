//! Finds the comparisons of machine integers in a test, which has only their circuits.

use super::layout::Layout;
use crate::arena::{Arena, Formula};
use crate::base::{HashMap, List};
use crate::language::Compared;

/// No more comparisons than this are tried for one conjunct. Any other stays a circuit.
const MOST_TRIED: usize = 64;

/// Those whose variables have all their bits, and whose circuits are more than some literals.
pub(super) struct Comparisons {
    by_circuit: HashMap<Formula, usize>,
    /// A small conjunction is merged into the one around it. These are such circuits, by one conjunct.
    by_conjunct: HashMap<Formula, List<Formula>>,
}

impl Comparisons {
    pub(super) fn new(arena: &Arena, layout: &Layout) -> Self {
        let mut found = Self { by_circuit: HashMap::default(), by_conjunct: HashMap::default() };
        for (position, &circuit) in arena.words.circuits.iter().enumerate() {
            let (compared, parts) =
                (&arena.words.comparisons[position], arena.formulas.parts(circuit));
            arena.budget.spend(compared.left.cost() + compared.right.cost());
            if parts.iter().all(|part| part.atom().is_some())
                || !compared.variables().all(|name| layout.encoding.is_word(name))
            {
                continue;
            }
            let uses = |part: &&Formula| found.by_conjunct.get(part).map_or(0, |it| it.len());
            let rarest = parts.iter().filter(|part| part.atom().is_none()).min_by_key(uses);
            if let (None, Some(&rarest)) = (found.by_circuit.insert(circuit, position), rarest) {
                found.by_conjunct.entry(rarest).or_default().push(circuit.unsigned());
            }
        }
        found
    }

    /// A comparison that holds exactly where the formula does.
    pub(super) fn of<'a>(&self, arena: &'a Arena, formula: Formula) -> Option<&'a Compared> {
        Some(&arena.words.comparisons[*self.by_circuit.get(&formula)?])
    }

    /// Conjuncts that mean the same as those of `whole`, with each comparison that was merged in as one.
    pub(super) fn regrouped(&self, arena: &Arena, whole: Formula) -> Vec<Formula> {
        let parts = arena.formulas.parts(whole);
        let (mut is_covered, mut conjuncts) = (vec![false; parts.len()], Vec::new());
        let candidates = parts.iter().filter_map(|part| self.by_conjunct.get(part));
        for &circuit in candidates.flat_map(|it| it.iter().take(MOST_TRIED)) {
            let own = arena.formulas.parts(circuit).iter();
            let positions: Option<Vec<_>> =
                own.map(|part| parts.binary_search(part).ok()).collect();
            arena.budget.spend(2);
            if let Some(positions) = positions.filter(|it| it.len() < parts.len()) {
                positions.into_iter().for_each(|position| is_covered[position] = true);
                conjuncts.push(circuit);
            }
        }
        let others = parts.iter().zip(is_covered).filter(|(_, is_covered)| !is_covered);
        others.map(|(&part, _)| part).chain(conjuncts).collect()
    }
}
