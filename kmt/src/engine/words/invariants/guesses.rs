//! What the text of a program suggests may hold at a cut, and what its invariant may turn on.

use crate::arena::Formula;
use crate::base::{HashSet, List};
use crate::engine::words::{CutId, System};
use crate::logic::words::{Atom, Item, Node, Signedness, Word, Words};

/// Each two variables are compared, if they are no more than this.
const MOST_COMPARED: usize = 16;
const MOST_ATOMS: usize = 48;
/// Likewise for trends, and their coefficients.
const MOST_TRENDING: usize = 6;
const MOST_FACTOR: u128 = 100;

/// The items of a cut's steps that depend on nothing but these variables.
fn items_over(
    words: &Words,
    system: &System,
    id: CutId,
    variables: &HashSet<Word>,
) -> HashSet<Item> {
    let mut found = HashSet::default();
    for &item in system.cut(id).cone.items() {
        let mut is_over = match item {
            Item::Word(word) => {
                !matches!(words.node(word), Node::Input(_)) || variables.contains(&word)
            }
            Item::Condition(_) => true,
        };
        words.for_each_part(item, |part| is_over &= found.contains(&part));
        words.budget().spend(4);
        found.extend(is_over.then_some(item));
    }
    found
}

/// Each way in which two words can be in order, or nearly.
fn orderings(words: &mut Words, a: Word, b: Word, signedness: Signedness) -> [Formula; 6] {
    let [above_a, above_b] = [a, b].map(|word| words.affine(word, 1, 1));
    let [less, greater] = [(a, b), (b, a)].map(|(a, b)| words.less(a, b, signedness));
    [
        less,
        !less,
        greater,
        !greater,
        words.at_most(a, above_b, signedness),
        words.at_most(b, above_a, signedness),
    ]
}

pub(super) fn guesses(words: &mut Words, system: &System, id: CutId) -> List<Formula> {
    let (variables, mut found) = (&system.cut(id).variables, Vec::new());
    let (own, mut atoms): (HashSet<_>, _) = (variables.iter().copied().collect(), Vec::new());
    for other in [id].into_iter().chain(system.ids().filter(|&it| it != id)) {
        let (cut, over) = (system.cut(other), items_over(words, system, other, &own));
        atoms.extend(
            cut.cone
                .atoms()
                .filter(|&atom| over.contains(&atom.into()) && !atoms.contains(&atom))
                .take(MOST_ATOMS - atoms.len())
                .collect::<Vec<_>>(),
        );
        for edge in &cut.edges {
            if edge.target == system.end && other == id {
                // The claim itself, as far as it is about the state.
                let conjuncts = words.formulas.conjuncts(edge.when).into_iter();
                found.push(!words.formulas.all(conjuncts.filter(|&it| over.contains(&it.into()))));
            }
            let assigned = system
                .cut(edge.target)
                .variables
                .iter()
                .zip(&edge.next)
                .filter(|_| edge.target == id && other != id);
            for (&variable, &value) in assigned.filter(|it| over.contains(&(*it.1).into())) {
                found.extend(orderings(words, variable, value, words.signedness(variable)));
            }
        }
    }
    for atom in atoms {
        found.extend([atom, !atom]);
        match words.atom(atom) {
            Some(Atom::Less(a, b, signedness)) => found.extend(orderings(words, a, b, signedness)),
            Some(Atom::Zero(difference)) => {
                let first = words.cone([difference]).inputs(words).next();
                let [a, b] = words.sides(difference);
                found.extend(orderings(
                    words,
                    a,
                    b,
                    first.map_or(Signedness::Unsigned, |it| words.signedness(it)),
                ));
            }
            None => {}
        }
    }
    for (position, &a) in variables.iter().enumerate().filter(|_| variables.len() <= MOST_COMPARED)
    {
        for &b in &variables[..position] {
            if words.width(a) == words.width(b) && words.width(a).bits() > 1 {
                found.extend(orderings(words, a, b, words.signedness(a)));
            }
        }
    }
    let mut seen = HashSet::default();
    found
        .into_iter()
        .filter(|&guess| guess.unsigned() != Formula::TRUE && seen.insert(guess))
        .collect()
}

/// The atoms about the state on which a step from the cut branches, its own guard first.
pub(super) fn predicates(words: &Words, system: &System, id: CutId) -> Vec<Formula> {
    let cut = system.cut(id);
    let over = items_over(words, system, id, &cut.variables.iter().copied().collect());
    let (mut seen, mut signs) =
        (HashSet::default(), Vec::from_iter(cut.edges.iter().map(|edge| edge.when)));
    for word in cut.cone.words() {
        if let Node::Select(condition, ..) = *words.node(word) {
            signs.extend([condition, !condition]);
        }
    }
    // Each condition with each sign that it has in those, breadth first.
    let mut next = 0;
    while let Some(&condition) = signs.get(next) {
        next += 1;
        words.budget().spend(4);
        if seen.insert(condition) {
            signs.extend(
                words
                    .formulas
                    .parts(condition)
                    .iter()
                    .map(|part| part.negated_if(condition.is_negated())),
            );
        }
    }
    let mut taken = HashSet::default();
    let branches = |&atom: &Formula| {
        atom.atom().is_some() && seen.contains(&!atom) && over.contains(&atom.into())
    };
    signs
        .into_iter()
        .filter(branches)
        .map(Formula::unsigned)
        .filter(|&atom| taken.insert(atom))
        .collect()
}

/// For each two variables, their sum and their difference, and each combination that one of the
/// `changes` in a round leaves as it was. An invariant may bound those, as in `2·y <= 5·x`.
pub(super) fn trends(words: &mut Words, variables: &[Word], changes: &[List<i128>]) -> List<Word> {
    let (mut found, count) =
        (List::new(), if variables.len() > MOST_TRENDING { 0 } else { variables.len() });
    for (first, second) in
        (0..count).flat_map(|first| (0..first).map(move |second| (first, second)))
    {
        let (a, b) = (variables[first], variables[second]);
        let steady = changes.iter().map(|change| [change[second], change[first].wrapping_neg()]);
        let steady = steady.filter(|factors| {
            factors.iter().all(|it| (1..=MOST_FACTOR).contains(&it.unsigned_abs()))
        });
        for [own, other] in [[1, -1], [1, 1]]
            .into_iter()
            .chain(steady)
            .filter(|_| words.width(a) == words.width(b))
            .collect::<Vec<_>>()
        {
            let common = own.signum()
                * (1..=own.abs()).rfind(|it| own % it == 0 && other % it == 0).unwrap_or(1);
            let [a, b] = [(a, own), (b, other)]
                .map(|(word, factor)| words.affine(word, (factor / common).cast_unsigned(), 0));
            let trend = words.add(a, b);
            found.extend((!found.contains(&trend) && words.width(a).bits() > 1).then_some(trend));
        }
    }
    found
}
