//! The variables whose values keep some tests as they are.

use super::interpreter::{Interpreter, Now};
use super::tree::{Construct, ConstructId, Tree};
use crate::base::{HashSet, Work};
use crate::language::AnyPrimitive;
use crate::state::Var;
use kmt_syntax::deep;

/// A larger test is not searched for a variable that is not yet needed.
const FEW_PARTS: usize = 8;

/// Invariant: each test that has been kept has its value in any state that agrees on these variables.
#[derive(Default)]
pub(super) struct Needs(pub(super) HashSet<Var>);

impl Needs {
    pub(super) fn add(&mut self, primitive: &dyn AnyPrimitive) {
        self.0.extend(primitive.variables().mentions.into_iter().map(|mention| mention.var));
    }

    /// Keeps those of the tests that have `value`. The last go first, since the rule that matches
    /// needs all its variables, and those mostly suffice to rule out the earlier ones.
    pub(super) fn keep(
        &mut self,
        interpreter: &mut Interpreter,
        tested: &[(ConstructId, bool)],
        value: bool,
        now: &Now,
    ) -> Work {
        let mut kept = HashSet::default();
        let mut waiting = Vec::from_iter(tested.iter().copied().filter(|test| test.1 == value));
        while let Some((test, value)) = waiting.pop() {
            interpreter.budget.ticks(4)?;
            match interpreter.tree.nodes[test.index()].0.clone() {
                _ if !kept.insert(test) => {}
                Construct::Primitive(test) => {
                    self.add(&*interpreter.tree.primitives[test as usize])
                }
                Construct::Not(inner) => waiting.push((inner, !value)),
                Construct::Call(body) => waiting.push((body, value)),
                ref node @ (Construct::Sum(ref parts) | Construct::Seq(ref parts)) => {
                    let mut parts = interpreter.tree.parts_in(parts).to_vec();
                    if value == matches!(node, Construct::Sum(_)) {
                        parts = Vec::from_iter(self.cheapest(interpreter, parts, value, now)?);
                    }
                    waiting.extend(parts.into_iter().map(|part| (part, value)));
                }
                Construct::Tag(_) => {}
                Construct::Previous(_) | Construct::Star(_) => {
                    unreachable!("the tests are of one state")
                }
            }
        }
        Ok(())
    }

    /// One of the parts that has `value`, and if possible needs nothing new.
    fn cheapest(
        &self,
        interpreter: &mut Interpreter,
        parts: Vec<ConstructId>,
        value: bool,
        now: &Now,
    ) -> Work<Option<ConstructId>> {
        let mut first = None;
        for part in parts {
            interpreter.budget.ticks(4)?;
            if interpreter.holds_now(part, now)? != value {
                continue;
            } else if self.cover(&interpreter.tree, part, &mut { FEW_PARTS }) {
                return Ok(Some(part));
            }
            first = first.or(Some(part));
        }
        Ok(first)
    }

    fn cover(&self, tree: &Tree, test: ConstructId, room: &mut usize) -> bool {
        let Some(left) = room.checked_sub(1) else { return false };
        *room = left;
        deep(|| match &tree.nodes[test.index()].0 {
            Construct::Primitive(test) => tree.primitives[*test as usize]
                .variables()
                .mentions
                .iter()
                .all(|it| self.0.contains(&it.var)),
            Construct::Not(inner) => self.cover(tree, *inner, room),
            Construct::Sum(parts) | Construct::Seq(parts) => {
                tree.parts_in(parts).iter().all(|&part| self.cover(tree, part, room))
            }
            _ => false,
        })
    }
}
