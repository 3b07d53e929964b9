//! The part of a program that decides whether a run meets a goal: its cone of influence.

use super::{Goal, Program, Statement, flattened};
use crate::HashMap;
use crate::value::{Node, Variable};
use std::collections::BTreeSet;

pub(super) struct Slice<'p> {
    pub(super) goal: Goal,
    /// Up to the last that has a wanted exit.
    pub(super) statements: &'p [Statement],
    pub(super) variables: BTreeSet<Variable>,
}

impl Program<'_> {
    pub(super) fn slice(&self, goal: Goal) -> Slice<'_> {
        let has_goal = |statement| {
            flattened(std::slice::from_ref(statement))
                .any(|it| goal.exit_at(it).is_some_and(|exit| exit.1))
        };
        let statements = &self.statements
            [..self.statements.iter().rposition(has_goal).map_or(0, |last| last + 1)];
        let (mut waiting, mut definitions) = (Vec::new(), HashMap::default());
        for statement in flattened(statements) {
            waiting.extend(goal.exit_at(statement).map(|exit| exit.0));
            match statement {
                Statement::Input { variable, when, .. } => {
                    _ = definitions.insert(*variable, [*when; 2])
                }
                Statement::Loop(inner) => {
                    waiting.extend([inner.when, inner.again]);
                    definitions
                        .extend(inner.carried.iter().map(|it| (it.variable, [it.first, it.next])));
                }
                Statement::Exit { .. } => {}
            }
        }
        let (mut seen, mut variables) = (vec![false; self.exprs.count()], BTreeSet::new());
        while let Some(expr) = waiting.pop() {
            if std::mem::replace(&mut seen[expr.index()], true) {
                continue;
            }
            waiting.extend(self.exprs[expr].node.parts());
            if let Node::Variable(variable) = self.exprs[expr].node {
                debug_assert!(
                    definitions.contains_key(&variable),
                    "a statement sets each variable that is read"
                );
                variables.insert(variable);
                waiting.extend(definitions.get(&variable).into_iter().flatten());
            }
        }
        Slice { goal, statements, variables }
    }
}
