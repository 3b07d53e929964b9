//! Short formulas for people to read.

use super::{Configuration, Diagram, Logic, phrasing};
use crate::arena::KeyRange;
use crate::arena::{CellId, Formula};
use crate::base::Fuel;
use crate::base::{HashMap, Work};
use kmt_syntax::deep;

/// A longer sum of products is not worth finding: the factored form will do.
const MAX_CASES: usize = 48;
/// Widening a case takes time quadratic in its length.
const MAX_CASE_LENGTH: usize = 128;
/// The most work on diagrams that goes into one attempt.
const FUEL: Fuel = 4_000_000;

/// A conjunction of constraints, each on one cell.
type Case = Vec<(CellId, Diagram)>;

/// The shortest of a sum of products, a product of sums and the factored form. Machine integers come
/// as comparisons if a few of those will do, and otherwise bit by bit.
pub(crate) fn readable(logic: &mut Logic<'_>, diagram: Diagram) -> Work<Formula> {
    let budget = logic.budget().clone();
    let mut candidates = Vec::new();
    if let Some(formula) = by_comparisons(logic, diagram, &[false, true])? {
        return Ok(formula);
    }
    for negate in [false, true] {
        let cover = budget.with_fuel(FUEL, || prime_cover(logic, diagram.negated_if(negate)))?;
        candidates.extend(cover.flatten().map(|formula| formula.negated_if(negate)));
    }
    let factored = logic.tests().formula(diagram)?;
    let mut lengths = HashMap::default();
    let shortest =
        candidates.into_iter().chain([factored]).min_by_key(|&f| length(logic, f, &mut lengths));
    Ok(shortest.unwrap_or(factored))
}

/// A formula that multiplies out to few cases, none of them empty.
pub(crate) fn as_cases(logic: &mut Logic<'_>, diagram: Diagram) -> Work<Formula> {
    if let Some(formula) = by_comparisons(logic, diagram, &[false])? {
        return Ok(formula);
    }
    let cover = logic.budget().clone().with_fuel(FUEL, || prime_cover(logic, diagram))?;
    cover.flatten().map_or_else(|| logic.tests().formula(diagram), Ok)
}

/// A short formula for a diagram that depends on machine integers. `negations` says whether to cover
/// it, its negation, or both.
fn by_comparisons(
    logic: &mut Logic<'_>,
    diagram: Diagram,
    negations: &[bool],
) -> Work<Option<Formula>> {
    let (words, budget) = (phrasing::words_of(logic, diagram)?, logic.budget().clone());
    let (mut best, mut lengths) = (None, HashMap::default());
    for may_guess in [false, true] {
        if words.is_empty() || best.is_some_and(|(length, _)| length <= 2) {
            break;
        }
        let guesses = if may_guess { phrasing::guesses(logic, &words)? } else { Vec::new() };
        for &negate in negations {
            // One that has more cases than the best has literals cannot be shorter.
            let most = best.map_or(MAX_CASES, |(length, _)| MAX_CASES.min(length));
            let cover = budget.with_fuel(FUEL, || {
                phrasing::cover(logic, diagram.negated_if(negate), &words, &guesses, most)
            })?;
            let found = cover
                .flatten()
                .map(|formula| (length(logic, formula, &mut lengths), formula.negated_if(negate)));
            best = best.into_iter().chain(found).min_by_key(|&(length, _)| length);
        }
    }
    Ok(best.map(|(_, formula)| formula))
}

/// The number of literals when written out.
fn length(logic: &Logic<'_>, formula: Formula, known: &mut HashMap<Formula, usize>) -> usize {
    if formula.atom().is_some() {
        return 1;
    }
    known.get(&formula.unsigned()).copied().unwrap_or_else(|| {
        let parts = logic.arena().formulas.parts(formula).iter();
        let total =
            parts.map(|&part| deep(|| length(logic, part, known))).fold(0, usize::saturating_add);
        known.insert(formula.unsigned(), total);
        total
    })
}

/// Covers `target` with cases that cannot be widened. Combinations that no state and history
/// satisfy may fall on either side.
fn prime_cover(logic: &mut Logic<'_>, target: Diagram) -> Work<Option<Formula>> {
    let mut cases = Vec::new();
    let mut uncovered = target;
    while let Some(start) = logic.satisfy(uncovered)? {
        let mut case = case_of(logic, &start.configuration, uncovered)?;
        if cases.len() == MAX_CASES || case.len() > MAX_CASE_LENGTH {
            return Ok(None);
        }
        widen(logic, &mut case, target)?;
        let covered = conjoin(logic, &case)?;
        uncovered = logic.diagrams().and(uncovered, !covered)?;
        cases.push((case, covered));
    }
    for index in (0..cases.len()).rev() {
        let (case, covered) = cases.remove(index);
        let mut outside: Vec<_> = cases.iter().map(|(_, other)| !*other).chain([covered]).collect();
        let alone = logic.diagrams().and_all(&mut outside)?;
        if logic.is_satisfiable(alone)? {
            cases.insert(index, (case, covered));
        }
    }
    let mut formulas = Vec::new();
    for (case, _) in cases {
        let constraints =
            case.iter().map(|&(_, keys)| logic.tests().formula(keys)).collect::<Work<Vec<_>>>()?;
        formulas.push(logic.arena_mut().formulas.all(constraints));
    }
    Ok(Some(logic.arena_mut().formulas.any(formulas)))
}

/// The path through `diagram` that `configuration` takes.
pub(super) fn case_of(
    logic: &mut Logic<'_>,
    configuration: &Configuration,
    mut diagram: Diagram,
) -> Work<Case> {
    let mut case = Vec::new();
    while !diagram.is_constant() {
        let node = logic.diagrams().node(diagram);
        let key = configuration.key(logic.tests(), node.on.cell);
        diagram = logic.diagrams().child_at(node, key);
        let groups = logic.tests().ranges_by_child(node).into_iter();
        let ranges = groups.filter(|group| group.0 == diagram).flat_map(|group| group.1);
        case.push((node.on.cell, keys(logic, node.on.cell, ranges)?));
    }
    Ok(case)
}

fn keys(
    logic: &mut Logic<'_>,
    cell: CellId,
    ranges: impl Iterator<Item = KeyRange>,
) -> Work<Diagram> {
    let on = logic.tests().branching(cell);
    let mut ranges: Vec<_> =
        ranges.map(|(from, end)| logic.diagrams().range(on, from, end)).collect();
    logic.diagrams().or_all(&mut ranges)
}

fn conjoin(logic: &mut Logic<'_>, case: &Case) -> Work<Diagram> {
    logic.diagrams().and_all(&mut case.iter().map(|&(_, keys)| keys).collect::<Vec<_>>())
}

/// Drops the constraints that the case can do without, then loosens the others.
fn widen(logic: &mut Logic<'_>, case: &mut Case, target: Diagram) -> Work {
    for loosen in [false, true] {
        for index in (0..case.len()).rev() {
            let (cell, own) = case.remove(index);
            let rest = conjoin(logic, case)?;
            let outside = logic.diagrams().and(rest, !target)?;
            if logic.is_satisfiable(outside)? {
                let wider = if loosen { !keys_in(logic, outside, cell)? } else { Diagram::FALSE };
                case.insert(index, (cell, logic.diagrams().or(own, wider)?));
            }
        }
    }
    Ok(())
}

/// The keys that `cell` has somewhere in `diagram`.
fn keys_in(logic: &mut Logic<'_>, diagram: Diagram, cell: CellId) -> Work<Diagram> {
    let level = logic.arena().cells.level(cell);
    let mut seen = crate::base::HashSet::default();
    let mut stack = vec![diagram];
    let mut ranges = Vec::new();
    while let Some(diagram) = stack.pop() {
        if diagram == Diagram::FALSE || !seen.insert(diagram) {
            continue;
        }
        let node = logic.diagrams().node(diagram);
        logic.budget().ticks(node.width)?;
        if node.on.level > level {
            return Ok(Diagram::TRUE);
        }
        for (child, group) in logic.tests().ranges_by_child(node) {
            if node.on.level < level {
                stack.push(child);
            } else if child != Diagram::FALSE {
                ranges.extend(group);
            }
        }
    }
    keys(logic, cell, ranges.into_iter())
}
