//! A large term, compiled once for all the queries that ask where it leads.
//!
//! It takes terms whose tests compare variables with constants or ranges and whose actions assign constants, as
//! a network's do. A compiled term depends on the term alone, and [`Reachable`] on that and a precondition, so
//! keeping either changes no answer.
//!
//! Invariant: each value of a variable has a code, and the term treats all values of one code alike.

mod classes;
mod compile;
mod conditions;
mod reachable;

pub(crate) use reachable::{Arrival, Reachable};

use crate::base::{HashMap, List, id};
use crate::language::{KeptPrimitive, VarId, VariableTable};
use crate::state::Value;
use classes::{Rank, Span};
use std::ops::Range;

id! {
    /// A position among the values of one variable.
    Code
}

id! {
    /// A position among the instructions.
    Label
}

id! {
    /// A position among the conditions.
    ConditionId
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Condition {
    Is(VarId, Code),
    Within(VarId, List<Span>),
    /// The variable has some value that the term does not name, and that has no span.
    IsForeign(VarId),
    Not(ConditionId),
    All(List<ConditionId>),
    Any(List<ConditionId>),
}

/// A precondition or a postcondition. Its last condition is the whole.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Predicate(List<Condition>);

enum Instruction {
    Stop,
    /// Goes on at each of these positions in `targets`.
    Fork(Range<u32>),
    /// Goes on at each of these positions in `cases`, which ascend, that has the variable's code.
    Switch(VarId, Range<u32>),
    /// Goes on at the last of these positions in `matches` that the variable's rank has reached, or at
    /// the label if it has no rank.
    Lookup(VarId, Range<u32>, Label),
    Require(ConditionId, Label),
    /// The action at this position in the alphabet.
    Act(u32, Label),
}

#[derive(Default)]
pub(crate) struct CompiledTerm {
    variables: VariableTable,
    /// For each variable, the values that the term names, and then one for each class of the others.
    values: List<List<Value>>,
    /// For each variable that is tested against ranges, what each of those stands for.
    spans: List<List<Option<Span>>>,
    codes: HashMap<(VarId, Value), Code>,
    alphabet: List<KeptPrimitive>,
    /// For each action, what it assigns.
    writes: List<List<(VarId, Code)>>,
    conditions: List<Condition>,
    instructions: List<Instruction>,
    targets: List<Label>,
    cases: List<(Code, Label)>,
    matches: List<(Rank, Label)>,
    entry: Option<Label>,
}

impl CompiledTerm {
    /// About how many parts its term has.
    pub(crate) fn size(&self) -> usize {
        self.instructions.len() + self.conditions.len()
    }

    /// The memory of its actions, which lies in no table.
    pub(crate) fn uncounted_bytes(&self) -> usize {
        self.alphabet.iter().map(|action| size_of_val(&**action) + 16).sum()
    }
}
