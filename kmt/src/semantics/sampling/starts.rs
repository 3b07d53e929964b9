//! Starts that get past a term's first tests, which a random state seldom does.

use super::Sampler;
use crate::base::Work;
use crate::language::Mention;
use crate::semantics::tree::{Construct, ConstructId};
use crate::state::State;
use kmt_syntax::deep;

/// How often a variable of one primitive test is drawn again.
const TRIES: usize = 8;

impl Sampler {
    pub(super) fn some_state(&mut self) -> Work<State> {
        self.interpreter
            .budget
            .ticks(2 + 2 * self.variables.iter().map(|it| it.sort.scalars()).sum::<usize>())?;
        let variables = self.variables.iter();
        Ok(variables.map(|it| (it.name.clone(), self.values.of_variable(it))).collect())
    }

    /// A state that is likely to pass the tests on some way to the term's first action.
    pub(super) fn state_that_starts(&mut self, term: usize) -> Work<State> {
        let (mut state, tree) = (self.some_state()?, &self.interpreter.tree);
        let (mut tests, mut next) = (Vec::new(), Some(tree.roots[term]));
        while let Some(node) = next.take() {
            self.interpreter.budget.tick()?;
            match &tree.nodes[node.index()] {
                (_, true) => tests.push((node, true)),
                (Construct::Seq(parts), _) => {
                    let parts = tree.parts_in(parts).iter().copied();
                    let is_test = |part: &ConstructId| tree.nodes[part.index()].1;
                    tests.extend(parts.clone().take_while(is_test).map(|test| (test, true)));
                    next = parts.into_iter().find(|part| !is_test(part));
                }
                (Construct::Sum(parts), _) => {
                    next = self.values.one_of(tree.parts_in(parts)).copied()
                }
                (Construct::Star(body) | Construct::Call(body), _) => next = Some(*body),
                _ => {}
            }
        }
        // A later test may be about what no action changes.
        let later = ConstructId::new(self.values.random.below(tree.nodes.len()));
        tests
            .extend(tree.nodes[later.index()].1.then(|| (later, self.values.random.below(2) == 0)));
        // The first tests have the last word.
        let is_tight = self.values.random.below(2) == 0;
        for (test, wanted) in tests.into_iter().rev() {
            self.aim(test, (wanted, is_tight), &mut state)?;
        }
        Ok(state)
    }

    /// Changes the state so that the test is likely to be as wanted. A tight aim stays at the
    /// constants, which satisfies both ends of a narrow range.
    fn aim(
        &mut self,
        test: ConstructId,
        (wanted, is_tight): (bool, bool),
        state: &mut State,
    ) -> Work {
        if self.interpreter.holds_at_start(test, state)? == wanted {
            return Ok(());
        }
        let tree = &self.interpreter.tree;
        let (parts, wanted) = match (&tree.nodes[test.index()].0, wanted) {
            (Construct::Not(inner), _) => (vec![*inner], !wanted),
            (Construct::Seq(parts), true) | (Construct::Sum(parts), false) => {
                (tree.parts_in(parts).to_vec(), wanted)
            }
            (Construct::Seq(parts) | Construct::Sum(parts), _) => {
                (Vec::from_iter(self.values.one_of(tree.parts_in(parts)).copied()), wanted)
            }
            (&Construct::Primitive(position), _) => {
                let primitive = tree.primitives[position as usize].clone();
                let (mentions, mut near) = (primitive.variables().mentions, primitive.constants());
                self.interpreter.budget.ticks(4 + mentions.len() + near.len())?;
                let Some(Mention { var, sort, .. }) = self.values.one_of(&mentions) else {
                    return Ok(());
                };
                let others = mentions.iter().filter(|other| other.var != *var);
                near.extend(others.filter_map(|other| state.value(&other.var).cloned()));
                let edges =
                    near.iter().flat_map(|it| [Some(it.clone()), it.offset(1), it.offset(-1)]);
                let mut edges = edges.flatten().filter(|value| is_tight && sort.contains(value));
                for _ in 0..TRIES {
                    self.interpreter.budget.ticks(sort.scalars() - 1)?;
                    let value = edges.next().unwrap_or_else(|| self.values.near(&near, var, *sort));
                    state.set_value(var, value);
                    if self.interpreter.holds_at_start(test, state)? == wanted {
                        break;
                    }
                }
                return Ok(());
            }
            _ => return Ok(()),
        };
        parts.into_iter().try_for_each(|part| deep(|| self.aim(part, (wanted, is_tight), state)))
    }
}
