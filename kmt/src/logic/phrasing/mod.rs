//! Conditions on machine integers, as comparisons instead of bits.
//!
//! A case starts as one state, and is widened while it stays within the condition. So what is printed
//! is exact, whichever comparisons were guessed.

mod guesses;
mod word;

pub(super) use guesses::guesses;

use super::cover::case_of;
use super::{Configuration, Diagram, Logic};
use crate::arena::{CellKind, Formula};
use crate::base::{HashSet, OrderedSet, Work};
use crate::language::{Arithmetic, Compared, Comparison, VarId};
use crate::state::{Value, WordType};

/// A test, with what to print for it.
#[derive(Clone)]
pub(super) struct Phrase {
    diagram: Diagram,
    says: Says,
}

#[derive(Clone)]
enum Says {
    Comparison {
        var: VarId,
        compared: Compared,
        holds: bool,
    },
    /// The diagram, which is about no machine integer.
    Itself,
}

/// A variable of the condition.
#[derive(Clone)]
pub(super) struct Word {
    var: VarId,
    operand: Arithmetic,
    word: WordType,
}

/// The machine integers on which `diagram` depends.
pub(super) fn words_of(logic: &mut Logic<'_>, diagram: Diagram) -> Work<Vec<Word>> {
    let (mut seen, mut stack, mut found) = (HashSet::default(), vec![diagram], OrderedSet::new());
    while let Some(diagram) = stack.pop() {
        if diagram.is_constant() || !seen.insert(diagram) {
            continue;
        }
        let node = logic.diagrams().node(diagram);
        logic.budget().ticks(node.width)?;
        if let CellKind::Bit { var, .. } = logic.arena().cells.kind(node.on.cell) {
            found.insert(*var);
        }
        stack.extend((0..node.width).map(|index| logic.diagrams().branch(node, index).child));
    }
    let word = |var| {
        let operand = logic.arena().operand_of(var);
        Word { var, word: operand.word(), operand }
    };
    Ok(found.into_iter().map(word).collect())
}

/// A sum of up to `most` cases that is `target`, if one is found and the theory has the comparisons.
pub(super) fn cover(
    logic: &mut Logic<'_>,
    target: Diagram,
    words: &[Word],
    guesses: &[Phrase],
    most: usize,
) -> Work<Option<Formula>> {
    let (mut cases, mut uncovered) = (Vec::new(), target);
    while let Some(start) = logic.satisfy(uncovered)? {
        if cases.len() == most {
            return Ok(None);
        }
        let case = case_around(logic, &start.configuration, uncovered, target, words, guesses)?;
        let covered = conjoin(logic, &case, Diagram::TRUE)?;
        uncovered = logic.diagrams().and(uncovered, !covered)?;
        cases.push((case, covered));
    }
    for index in (0..cases.len()).rev() {
        let (case, covered) = cases.remove(index);
        let mut outside: Vec<_> = cases.iter().map(|(_, other)| !*other).chain([covered]).collect();
        if logic.diagrams().and_all(&mut outside)? != Diagram::FALSE {
            cases.insert(index, (case, covered));
        }
    }
    let mut formulas = Vec::new();
    for (case, _) in cases {
        let parts = case
            .into_iter()
            .map(|phrase| phrase.formula(logic))
            .collect::<Work<Option<Vec<_>>>>()?;
        let Some(parts) = parts else { return Ok(None) };
        formulas.push(logic.arena_mut().formulas.all(parts));
    }
    Ok(Some(logic.arena_mut().formulas.any(formulas)))
}

/// A wide case within `target` that has `configuration`, which is in `uncovered`.
fn case_around(
    logic: &mut Logic<'_>,
    configuration: &Configuration,
    uncovered: Diagram,
    target: Diagram,
    words: &[Word],
    guesses: &[Phrase],
) -> Work<Vec<Phrase>> {
    let mut case = Vec::new();
    for (cell, diagram) in case_of(logic, configuration, uncovered)? {
        if !matches!(logic.arena().cells.kind(cell), CellKind::Bit { .. }) {
            case.push(Phrase { diagram, says: Says::Itself });
        }
    }
    // What is dropped first comes last. A comparison that fails mostly says less than one that holds.
    for holds in [false, true] {
        for guess in guesses {
            case.extend(
                (configuration.satisfies(logic.tests(), guess.diagram)? == holds)
                    .then(|| guess.signed(holds)),
            );
        }
    }
    let mut points = Vec::new();
    for word in words {
        let value = configuration
            .state
            .value(&logic.arena().variables.get(word.var).name)
            .map_or(0, Value::low_bits);
        points.push((word, value, word.compared(logic, Comparison::Equal, value, true)?));
    }
    for index in (0..points.len()).rev() {
        let point = points.remove(index);
        let others: Vec<_> = points.iter().map(|(.., phrase)| phrase.clone()).collect();
        let within = conjoin(logic, &others, Diagram::TRUE)?;
        if conjoin(logic, &case, within).and_then(|rest| logic.diagrams().and(rest, !target))?
            != Diagram::FALSE
        {
            points.insert(index, point);
        }
    }
    while let Some((word, value, _)) = points.pop() {
        let others: Vec<_> = points.iter().map(|(.., phrase)| phrase.clone()).collect();
        let outside =
            conjoin(logic, &others, !target).and_then(|outside| conjoin(logic, &case, outside))?;
        case.splice(0..0, word.widest_around(logic, value, outside)?);
    }
    for index in (0..case.len()).rev() {
        let phrase = case.remove(index);
        if conjoin(logic, &case, !target)? != Diagram::FALSE {
            case.insert(index, phrase);
        }
    }
    // `x <= y; x >= y` is `x = y`.
    for guess in guesses {
        let mut others = Vec::new();
        for phrase in &case {
            let is_implied =
                logic.diagrams().and(guess.diagram, !phrase.diagram)? == Diagram::FALSE;
            others.extend((!is_implied).then(|| phrase.clone()));
        }
        if others.len() + 1 < case.len() && conjoin(logic, &case, !guess.diagram)? == Diagram::FALSE
        {
            others.push(guess.clone());
            case = others;
        }
    }
    Ok(case)
}

fn conjoin(logic: &mut Logic<'_>, case: &[Phrase], first: Diagram) -> Work<Diagram> {
    case.iter().try_fold(first, |all, phrase| logic.diagrams().and(all, phrase.diagram))
}

impl Phrase {
    fn signed(&self, keep: bool) -> Phrase {
        let mut phrase =
            Phrase { diagram: self.diagram.negated_if(!keep), says: self.says.clone() };
        if let Says::Comparison { holds, .. } = &mut phrase.says {
            *holds = *holds == keep;
        }
        phrase
    }

    fn formula(self, logic: &mut Logic<'_>) -> Work<Option<Formula>> {
        let Says::Comparison { var, compared, holds } = self.says else {
            return logic.tests().formula(self.diagram).map(Some);
        };
        let formula = logic.arena_mut().phrase(var, compared);
        let test = formula.atom().and_then(|atom| logic.client().primitive(logic.arena(), atom));
        Ok(test.map(|_| formula.negated_if(!holds)))
    }
}
