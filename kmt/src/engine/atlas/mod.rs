//! A large term, compiled once for all the queries that ask where it leads.
//!
//! It takes terms whose tests compare variables with constants and whose actions assign constants, as
//! a network's do. An atlas depends on the term alone, and [`Routes`] on that and a precondition, so
//! keeping either changes no answer.
//!
//! Invariant: the values of a variable that no test names all act alike, so one stands for them all.

mod compile;
mod routes;

pub(crate) use routes::{Arrival, Routes};

use crate::base::{HashMap, List, id};
use crate::language::{KeptPrimitive, VarId, VariableTable};
use crate::state::Value;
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
    /// The variable has some value that the term does not name.
    IsForeign(VarId),
    Not(ConditionId),
    All(List<ConditionId>),
    Any(List<ConditionId>),
}

/// A precondition or a postcondition. Its last condition is the whole.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Border(List<Condition>);

enum Instruction {
    Stop,
    /// Goes on at each of these positions in `targets`.
    Fork(Range<u32>),
    /// Goes on at each of these positions in `cases`, which ascend, that has the variable's code.
    Switch(VarId, Range<u32>),
    Require(ConditionId, Label),
    /// The action at this position in the alphabet.
    Act(u32, Label),
}

#[derive(Default)]
pub(crate) struct Atlas {
    variables: VariableTable,
    /// For each variable, the values that the term names, and then another if its sort has one.
    values: List<List<Value>>,
    codes: HashMap<(VarId, Value), Code>,
    alphabet: List<KeptPrimitive>,
    /// For each action, what it assigns.
    writes: List<List<(VarId, Code)>>,
    conditions: List<Condition>,
    instructions: List<Instruction>,
    targets: List<Label>,
    cases: List<(Code, Label)>,
    entry: Option<Label>,
}

impl Atlas {
    /// About how many parts its term has.
    pub(crate) fn size(&self) -> usize {
        self.instructions.len() + self.conditions.len()
    }

    /// The memory of its actions, which lies in no table.
    pub(crate) fn uncounted_bytes(&self) -> usize {
        self.alphabet.iter().map(|action| size_of_val(&**action) + 16).sum()
    }
}
