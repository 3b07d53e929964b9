//! Moves a set of states through a program, part by part.
//!
//! Every result is remembered and every loop keeps its progress, so a walk that the fuel cuts short
//! is soon back where it was, and [`retrace`](super::retrace) can find the way that a state took.

use super::loops::Progress;
use super::path::Paths;
use super::relations::{Relation, Relations};
use super::{Bdd, BddVar, Bdds, Encoding, FieldId, Role, Update, any};
use crate::arena::circuit::Gates;
use crate::arena::{ActionId, Arena, Formula, Leaf, Program, RegexView};
use crate::base::{Arrange, Budget, HashMap, Work};
use crate::state::{Nat, Value};
use kmt_syntax::deep;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forwards,
    Backwards,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Loops {
    /// Applies each branch of the body in turn to all that is reached so far.
    Chaining,
    /// Applies the body 1, 2, 4, ... times at once, by squaring its relation.
    Doubling,
}

#[derive(Clone, Copy)]
pub(crate) struct Method {
    pub(crate) direction: Direction,
    pub(crate) loops: Loops,
    /// A part with no loop and up to this weight becomes one relation. A heavier one is walked, so
    /// that only the branches which the states can take cost anything.
    pub(crate) compile_up_to: usize,
}

/// A test of more than this weight is simplified by what the states have in common.
const LARGE_TEST: usize = 4000;
/// The relation of a larger factor is exponential in its digits, so it is made for the values at hand.
const LARGEST_FACTOR: u64 = 1 << 8;
const MOST_VALUES_AT_HAND: usize = 1 << 12;
const MANY_ROUNDS: usize = 100;

pub(crate) struct Traversal {
    pub(crate) relations: Relations,
    pub(super) method: Method,
    /// For tests: whether small parts, tests and factors count as large.
    is_probing: bool,
    /// Whether a natural has few values in any set, so that no factor is worth its whole relation.
    pub(super) has_few_values: bool,
    /// The most rounds that any loop has taken.
    pub(super) most_rounds: usize,
    pub(super) paths: Paths,
    walked: HashMap<(Program, Bdd), Bdd>,
    pub(super) loops: HashMap<(Program, Bdd), Progress>,
    weights: HashMap<Program, usize>,
    test_weights: HashMap<Formula, usize>,
}

impl Traversal {
    pub(crate) fn new(
        encoding: Encoding,
        mut method: Method,
        is_probing: bool,
        budget: &Rc<Budget>,
    ) -> Self {
        if is_probing && method.compile_up_to < LARGE_TEST {
            method.compile_up_to = 4;
        }
        let (paths, walked, loops, weights, test_weights) = Default::default();
        Self {
            relations: Relations::new(encoding, budget),
            method,
            is_probing,
            has_few_values: false,
            most_rounds: 0,
            paths,
            walked,
            loops,
            weights,
            test_weights,
        }
    }

    pub(crate) fn bdds(&mut self) -> &mut Bdds {
        &mut self.relations.bdds
    }

    pub(crate) fn encoding(&self) -> &Rc<Encoding> {
        &self.relations.encoding
    }

    /// Says that the walks start from a few numbers. Doubling needs whole relations even so.
    pub(crate) fn expect_few_values(&mut self) {
        self.has_few_values = self.method.loops == Loops::Chaining;
    }

    /// Whether it is chaining through a loop that doubling would suit better.
    pub(crate) fn is_plodding(&self) -> bool {
        self.method.loops == Loops::Chaining && self.most_rounds > MANY_ROUNDS
    }

    /// The states at the far end of the program's traces that have their near end in `states`.
    pub(crate) fn image(&mut self, arena: &mut Arena, program: Program, states: Bdd) -> Work<Bdd> {
        if states == Bdd::FALSE {
            return Ok(states);
        } else if let Some(&known) = self.walked.get(&(program, states)) {
            return arena.budget.tick().map(|()| known);
        }
        arena.budget.ticks(8)?;
        let far = deep(|| match arena.programs.view(program) {
            RegexView::Leaf(Leaf::Test(test)) => self.filter(arena, test, states),
            RegexView::Star(body) => self.repeat(arena, body, states),
            RegexView::Seq(..) if !self.is_compiled(arena, program) => {
                let [first, second] = self.in_order(arena, program);
                let between = self.image(arena, first, states)?;
                self.image(arena, second, between)
            }
            RegexView::Sum(_) if !self.is_compiled(arena, program) => {
                let parts = arena
                    .programs
                    .parts(program)
                    .into_iter()
                    .map(|part| self.image(arena, part, states));
                let parts = parts.collect::<Work<Vec<_>>>()?;
                any(self.bdds(), parts)
            }
            _ => {
                let relation = self.relation_on(arena, program, states)?;
                self.step(relation, self.method.direction, states)
            }
        })?;
        if cfg!(debug_assertions) && self.is_probing {
            // Only when probing, since it takes fuel and a debug build must find the same witness.
            let valid = self.relations.valid_states()?;
            assert_eq!(self.bdds().and(far, !valid)?, Bdd::FALSE, "a set has only valid codes");
        }
        self.walked.insert((program, states), far);
        Ok(far)
    }

    /// The two parts of a sequence, in the order in which the walk meets them.
    pub(super) fn in_order(&self, arena: &Arena, sequence: Program) -> [Program; 2] {
        let parts = arena.programs.parts(sequence);
        if self.method.direction == Direction::Forwards {
            [parts[0], parts[1]]
        } else {
            [parts[1], parts[0]]
        }
    }

    pub(super) fn step(
        &mut self,
        relation: Relation,
        direction: Direction,
        states: Bdd,
    ) -> Work<Bdd> {
        match direction {
            Direction::Forwards => self.relations.image(relation, states),
            Direction::Backwards => self.relations.preimage(relation, states),
        }
    }

    fn filter(&mut self, arena: &Arena, test: Formula, mut states: Bdd) -> Work<Bdd> {
        if self.test_weight(arena, test) <= if self.is_probing { 2 } else { LARGE_TEST } {
            let holds = self.relations.test(arena, test)?;
            return self.bdds().and(states, holds);
        } else if test.is_negated() {
            let holds = self.relations.test_within(arena, test, states)?;
            return self.bdds().and(states, holds);
        }
        let mut parts = arena.formulas.parts(test).to_vec();
        parts.arrange_by(|&part| self.test_weight(arena, part));
        for part in parts {
            if states != Bdd::FALSE {
                states = deep(|| self.filter(arena, part, states))?;
            }
        }
        Ok(states)
    }

    fn test_weight(&mut self, arena: &Arena, test: Formula) -> usize {
        let parts = arena.formulas.parts(test);
        if parts.is_empty() {
            return 1;
        }
        self.test_weights.get(&test.unsigned()).copied().unwrap_or_else(|| {
            let weight = parts
                .iter()
                .map(|&part| deep(|| self.test_weight(arena, part)))
                .fold(1, usize::saturating_add);
            // Below the weight of a loop, however often its parts are shared.
            *self.test_weights.entry(test.unsigned()).or_insert(weight.min(1 << 24))
        })
    }

    pub(super) fn is_compiled(&mut self, arena: &Arena, program: Program) -> bool {
        self.weight(arena, program) <= self.method.compile_up_to
    }

    /// The unfolded size, or the greatest number for a program that is never compiled.
    pub(super) fn weight(&mut self, arena: &Arena, program: Program) -> usize {
        if let Some(&known) = self.weights.get(&program) {
            return known;
        }
        let weight = match arena.programs.view(program) {
            RegexView::Star(_) => usize::MAX,
            RegexView::Leaf(Leaf::Action(action)) if self.large_factor(action).is_some() => {
                usize::MAX
            }
            RegexView::Leaf(Leaf::Test(test)) => self.test_weight(arena, test),
            _ => {
                let parts = arena
                    .programs
                    .parts(program)
                    .into_iter()
                    .map(|part| deep(|| self.weight(arena, part)));
                parts.fold(1, |sum: usize, part| {
                    if sum.max(part) == usize::MAX { usize::MAX } else { (sum + part).min(1 << 30) }
                })
            }
        };
        self.weights.insert(program, weight);
        weight
    }

    fn large_factor(&self, action: ActionId) -> Option<(FieldId, u64, u64)> {
        match self.encoding().updates(action) {
            &[(field, Update::Affine { factor, addend })]
                if factor
                    > if self.is_probing || self.has_few_values { 2 } else { LARGEST_FACTOR } =>
            {
                Some((field, factor, addend))
            }
            _ => None,
        }
    }

    /// A relation that agrees with the program's on the near states.
    pub(super) fn relation_on(
        &mut self,
        arena: &Arena,
        program: Program,
        states: Bdd,
    ) -> Work<Relation> {
        let (RegexView::Leaf(Leaf::Action(action)), Direction::Forwards) =
            (arena.programs.view(program), self.method.direction)
        else {
            return self.relations.of(arena, program);
        };
        let Some((id, factor, addend)) = self.large_factor(action) else {
            return self.relations.of(arena, program);
        };
        let encoding = self.encoding().clone();
        let (field, mut rest, mut rows) = (encoding.field(id), states, Vec::new());
        while rest != Bdd::FALSE {
            if rows.len() == MOST_VALUES_AT_HAND {
                return self.relations.of(arena, program);
            }
            let path = self.bdds().pick(rest, |_| false);
            let is_set = |slot| path.binary_search(&(BddVar::of(slot, Role::Now), true)).is_ok();
            let old = Nat::from_bits(Vec::from_iter(field.slots().map(is_set)).into_iter());
            let before = self.has_value(id, Role::Now, &Value::Nat(old.clone()))?;
            let after = self.has_value(id, Role::Next, &Value::Nat(old * factor + addend))?;
            rows.push(self.bdds().and(before, after)?);
            rest = self.bdds().and(rest, !before)?;
        }
        Ok(Relation { pairs: any(self.bdds(), rows)?, frame: self.relations.frame(&[id]) })
    }

    pub(crate) fn has_value(&mut self, field: FieldId, role: Role, value: &Value) -> Work<Bdd> {
        let code: Vec<_> =
            self.encoding().field(field).encode(value).into_iter().map(Bdds::wire).collect();
        let wires = self.relations.wires(field, role);
        crate::arena::circuit::equal(self.bdds(), &wires, &code)
    }

    /// The states, each paired with itself as the origin.
    pub(crate) fn at_origin(&mut self, states: Bdd) -> Work<Bdd> {
        let identity =
            self.relations.same_as_now(self.encoding().clone().written(), Role::Origin)?;
        self.bdds().and(states, identity)
    }

    /// The valid states whose memory some history leads to.
    pub(crate) fn after_histories(&mut self, arena: &Arena) -> Work<Bdd> {
        let encoding = self.encoding().clone();
        if !encoding.has_past() {
            return self.relations.valid_states();
        }
        let passing = encoding
            .ids()
            .map(|id| (id, encoding.field(id).argument(arena).map_or(Update::Any, Update::Holds)));
        let time = self.relations.simultaneous(arena, &Vec::from_iter(passing))?;
        let mut reached = self.relations.valid_states()?;
        for field in encoding.memory() {
            let forgotten = self.has_value(field, Role::Now, &Value::Bool(false))?;
            reached = self.bdds().and(reached, forgotten)?;
        }
        loop {
            let later = self.relations.image(time, reached)?;
            match self.bdds().or(reached, later)? {
                grown if grown == reached => return Ok(reached),
                grown => reached = grown,
            }
        }
    }
}
