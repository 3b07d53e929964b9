//! The variables that a script has declared.

use super::{Named, is_member};
use crate::base::{Diagnostic, FixedState, distinct};
use crate::language::Arithmetic;
use crate::language::notation::Table;
use crate::language::typed::Declared;
use crate::state::{Sort, SortKind, Var};
use kmt_syntax::{Span, Type, abbreviate};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

#[derive(Clone, Default)]
pub(crate) struct Declarations {
    /// All uses of a variable share its operand, which spares a long rule list many allocations.
    variables: HashMap<String, Arithmetic, FixedState>,
    /// The enums that have each member, in the order of declaration.
    members: HashMap<&'static str, Vec<Sort>, FixedState>,
    /// Enums with the same members are one type, in the order of the first.
    enums: HashMap<Vec<String>, Sort>,
}

impl Declarations {
    pub(crate) fn declare(
        &mut self,
        table: &Table,
        name: &str,
        span: Span,
        ty: &Type,
    ) -> Result<(), Diagnostic> {
        let (shown, is_open) =
            (abbreviate(name), table.typed_holes().any(|hole| hole.variables.is_none()));
        let (message, help) = match self.sort_of(ty).filter(|_| is_open) {
            Some(sort) => match self
                .variables
                .entry(name.into())
                .or_insert_with(|| Arithmetic::var(Var::new(name), sort))
                .sort()
            {
                earlier if earlier.equals(sort) => return Ok(()),
                earlier => (
                    format!("`{shown}` is declared already, as `{}`", earlier.written()),
                    "rename one of the two",
                ),
            },
            None if table.is_typed => (
                format!("this theory has its variables already, so `{shown}` cannot be declared"),
                "add a field to its struct",
            ),
            None => (
                format!("this theory declares no variables, so `{shown}` takes no type"),
                "start the script with `theory typed`, or give a constant its value, as in `let N: u8 = 3`",
            ),
        };
        let mut error = Diagnostic::new(span, message);
        error.help.push(help.into());
        Err(error)
    }

    fn sort_of(&mut self, ty: &Type) -> Option<Sort> {
        match ty {
            Type::Scalar(scalar) => Some(Sort::of_scalar(*scalar)),
            Type::Array(element, length) => self.sort_of(element)?.array(*length),
            Type::Enum(members) => {
                let sort = match self.enums.entry(distinct(members.iter().cloned())) {
                    Entry::Occupied(earlier) => return Some(*earlier.get()),
                    Entry::Vacant(entry) => *entry.insert(Sort::enumeration(members)?),
                };
                let SortKind::Enum(_, members) = sort.kind() else { return None };
                for member in members {
                    self.members.entry(member).or_default().push(sort);
                }
                Some(sort)
            }
        }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.variables.contains_key(name)
    }

    pub(super) fn named(&self, declared: Declared, name: &str) -> Named {
        match (declared, self.variables.get(name)) {
            (Some(variables), _) => Named::among(variables, name),
            (None, Some(operand)) => Named { variable: Some(operand.sort()), member_of: None },
            (None, None) => {
                Named { variable: None, member_of: self.members.get(name).map(|enums| enums[0]) }
            }
        }
    }

    pub(super) fn operand(&self, name: &str, sort: Sort) -> Arithmetic {
        self.variables.get(name).cloned().unwrap_or_else(|| Arithmetic::var(Var::new(name), sort))
    }

    pub(crate) fn has_member(&self, name: &str) -> bool {
        self.members.contains_key(name)
    }

    /// The first enum that has all these members.
    pub(super) fn enum_of(&self, names: &[&str]) -> Option<Sort> {
        let has_all = |&sort: &Sort| names.iter().all(|name| is_member(sort, name));
        let rarest =
            names.iter().filter_map(|name| self.members.get(name)).min_by_key(|it| it.len());
        rarest?.iter().copied().find(has_all)
    }

    /// Whether a suggestion, which looks at each name, is quick enough to make for each mistake.
    pub(super) fn has_few_names(&self) -> bool {
        self.variables.len() + self.members.len() <= 256
    }

    /// The variables and members, sorted.
    pub(super) fn names(&self, declared: Declared) -> Vec<&str> {
        let own = self.variables.keys().map(String::as_str).chain(self.members.keys().copied());
        distinct(own.chain(declared.into_iter().flatten().map(|&(name, _)| name)))
    }

    /// The sort of a variable if it is declared. It is an error if it is not, and the theory has no others.
    pub(crate) fn sort(
        &self,
        table: &Table,
        name: &str,
        span: Span,
    ) -> Result<Option<Sort>, Diagnostic> {
        let sort = table.typed_holes().find_map(|hole| self.named(hole.variables, name).variable);
        let Some(hole) = table
            .typed_holes()
            .next()
            .filter(|_| sort.is_none() && !table.has_undeclared_variables())
        else {
            return Ok(sort);
        };
        let mut error = Diagnostic::new(span, format!("`{}` is not declared", abbreviate(name)));
        error.suggest(name, self.names(hole.variables).into_iter());
        Err(error)
    }
}
