//! A program as a list of rules, of which the first that applies decides.

use crate::arena::{Arena, CellId, Formula, Formulas, Key, Leaf, Program, RegexView};
use crate::base::{HashMap, List};
use kmt_syntax::deep;
use smallvec::SmallVec;

/// A test that nests no deeper than this is one rule.
const RULE_DEPTH: u32 = 1;
/// A list is looked for behind so many parts of a sequence. Sharing can make those any number.
pub(super) const MOST_LEADING: usize = 32;

/// Inclusive bounds on some cells' keys, one for each and ascending by cell, outside which a guard is false.
pub(super) struct Bounds(SmallVec<[(CellId, Key, Key); 4]>);

pub(crate) struct BoundedRule {
    pub(crate) guard: Formula,
    pub(crate) body: Program,
    pub(super) bounds: Bounds,
}

/// Invariant: the last rule always applies, and no guard comes twice.
#[derive(Default)]
pub(super) struct RuleList {
    pub(super) rules: List<BoundedRule>,
    pub(super) positions: HashMap<Formula, usize>,
}

impl BoundedRule {
    pub(crate) fn new(arena: &Arena, guard: Formula, body: Program) -> Self {
        Self { guard, body, bounds: Bounds::of(arena, guard) }
    }
}

impl Bounds {
    fn of(arena: &Arena, guard: Formula) -> Self {
        let literals = if guard.atom().is_some() || guard.is_negated() {
            &[guard]
        } else {
            arena.formulas.parts(guard)
        };
        let bound = |literal: &Formula| {
            let atom = literal.atom()?;
            match (arena.cells.start_of(atom), arena.cells.end_of(atom), literal.is_negated()) {
                ((cell, from), end, false) => {
                    Some((cell, from, end.map_or(Key::MAX, |end| end - 1)))
                }
                ((cell, from), None, true) => Some((cell, 0, from - 1)),
                (_, Some(_), true) => None,
            }
        };
        let mut bounds: SmallVec<[_; 4]> = literals.iter().filter_map(bound).collect();
        bounds.sort_unstable();
        bounds.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            if is_same {
                *first = (first.0, later.1, later.2.min(first.2));
            }
            is_same
        });
        Self(bounds)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn overlap(&self, other: &Self) -> bool {
        let mut rest = &other.0[..];
        self.0.iter().all(|&(cell, low, high)| {
            while rest.first().is_some_and(|other| other.0 < cell) {
                rest = &rest[1..];
            }
            rest.first().is_none_or(|other| other.0 != cell || other.1 <= high && low <= other.2)
        })
    }
}

/// The first part of a program that is a list or no sequence, and what follows it.
pub(super) fn head_and_tail(arena: &mut Arena, program: Program) -> (Program, Program) {
    let (mut head, mut tail) = (program, Program::ONE);
    while let (RegexView::Seq(first, second), None) =
        (arena.programs.view(head), arena.rule_lists.of(head))
    {
        arena.budget.spend(1);
        (head, tail) = (first, arena.programs.seq(second, tail));
    }
    (head, tail)
}

impl RuleList {
    /// Adds the rules of `program`, and says whether it begins with a list.
    pub(super) fn read(&mut self, arena: &mut Arena, mut program: Program) -> bool {
        for _ in 0..MOST_LEADING {
            let (head, tail) = head_and_tail(arena, program);
            if let Some(count) = arena.rule_lists.of(head).map(<[_]>::len) {
                for position in 0..count {
                    let rule = arena.rule_lists.of(head).expect("lists stay")[position];
                    let body = arena.programs.seq(rule.body, tail);
                    self.push(arena, rule.guard, body);
                }
                return true;
            }
            let RegexView::Leaf(Leaf::Test(test)) = arena.programs.view(head) else { break };
            let mut depths = HashMap::default();
            if tail == Program::ONE || depth(&arena.formulas, test, &mut depths) > RULE_DEPTH {
                self.read_test(arena, test, tail, depths);
                return true;
            }
            self.push(arena, !test, Program::ZERO);
            program = tail;
        }
        self.push(arena, Formula::TRUE, program);
        false
    }

    /// Reads `not g₁; not g₂; rest` as two rules that refuse, and then `rest`. Under a negation they
    /// accept, and go on with `then`.
    fn read_test(
        &mut self,
        arena: &Arena,
        mut rest: Formula,
        then: Program,
        mut depths: HashMap<Formula, u32>,
    ) {
        let (formulas, mut is_negated) = (&arena.formulas, false);
        let body = |accepts| if accepts { then } else { Program::ZERO };
        while depth(formulas, rest, &mut depths) > RULE_DEPTH {
            is_negated ^= rest.is_negated();
            let parts = formulas.parts(rest);
            let deepest =
                parts.iter().copied().max_by_key(|&part| depth(formulas, part, &mut depths));
            rest = deepest.unwrap_or(Formula::TRUE);
            for &part in parts.iter().filter(|&&part| part != rest) {
                self.push(arena, !part, body(is_negated));
            }
        }
        // A sum of tests ends as the negation of its last, which is a better rule with its own sign.
        let is_sum = rest.is_negated() && rest.atom().is_none();
        self.push(arena, rest.negated_if(is_sum), body(is_sum == is_negated));
        self.push(arena, Formula::TRUE, body(is_sum != is_negated));
    }

    pub(super) fn push(&mut self, arena: &Arena, guard: Formula, body: Program) {
        arena.budget.spend(16);
        if self.rules.last().is_some_and(|last| last.guard == Formula::TRUE) {
            return;
        }
        self.positions.entry(guard).or_insert_with(|| {
            self.rules.push(BoundedRule::new(arena, guard, body));
            self.rules.len() - 1
        });
    }
}

fn depth(formulas: &Formulas, formula: Formula, known: &mut HashMap<Formula, u32>) -> u32 {
    let parts = formulas.parts(formula);
    if parts.is_empty() {
        return 0;
    }
    known.get(&formula.unsigned()).copied().unwrap_or_else(|| {
        formulas.budget().spend(parts.len());
        let depth =
            1 + parts.iter().map(|&part| deep(|| depth(formulas, part, known))).max().unwrap_or(0);
        *known.entry(formula.unsigned()).or_insert(depth)
    })
}
