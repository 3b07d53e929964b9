//! The forms of a theory, as constant data.

use super::TypedHole;
use crate::state::Sort;

/// Every spelling that a theory accepts.
pub struct Table {
    pub(super) name: &'static str,
    pub(super) generic: bool,
    pub(super) forms: &'static [Form],
    pub(super) parts: &'static [Part],
    /// The number of forms, with those of the parts.
    pub(super) len: usize,
    /// Whether one of those takes an expression.
    pub(super) has_arithmetic: bool,
    /// Whether one of those takes declared variables.
    pub(crate) is_typed: bool,
    /// The key of each layout that the theory has advice on, for when no form fits, and the advice.
    hints: &'static [(u64, &'static str)],
}

/// An embedded theory.
pub struct Part {
    /// The word that chooses it, if it is a side of a product.
    pub side: Option<&'static str>,
    /// Its forms.
    pub table: &'static Table,
}

/// One spelling.
pub struct Form {
    /// The hash of `pattern`.
    pub key: u64,
    /// The layout, with `{}` for each argument.
    pub pattern: &'static str,
    /// The function name or operator.
    pub head: &'static str,
    /// The layout with the names of the fields, for messages.
    pub shown: &'static str,
    /// What each argument may be.
    pub holes: &'static [Hole],
    /// Whether it makes a test.
    pub is_test: bool,
    /// Whether it gives way to any other form that fits.
    pub yields: bool,
}

/// What may stand in one place of a form.
#[derive(Clone, Copy)]
pub enum Hole {
    /// Exactly this word.
    Word(&'static str),
    /// A variable.
    Var,
    /// A constant.
    Const(Sort),
    /// A variable or a constant.
    Expr(Sort),
    /// A whole test.
    Test,
    /// A range or a prefix.
    Interval,
    /// A variable, a number or arithmetic on those.
    Expression(Sort),
    /// Declared variables, or an operand over them.
    Typed(TypedHole),
}

/// The position of a form: a table's own come first, then each part's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormId(pub usize);

impl Hole {
    /// The hole of a field whose type the derive did not know by name.
    #[track_caller]
    #[must_use]
    pub const fn of_constant(self) -> Self {
        assert!(
            matches!(self, Hole::Const(_) | Hole::Interval | Hole::Expression(_) | Hole::Typed(_)),
            "write this type as `Var`, `Expr<_>` or `Test<_>`, not through an alias"
        );
        self
    }
}

impl Form {
    /// Whether its first argument, or its last, is an expression.
    pub(super) const fn has_expression_at(&self, is_last: bool) -> bool {
        let hole = if is_last { self.holes.last() } else { self.holes.first() };
        matches!(hole, Some(Hole::Expression(_) | Hole::Typed(_)))
    }
}

impl Table {
    /// The table of a theory with these forms and embedded theories.
    pub const fn new(
        name: &'static str,
        generic: bool,
        forms: &'static [Form],
        parts: &'static [Part],
    ) -> Self {
        let mut table = Self {
            name,
            generic,
            forms,
            parts,
            len: 0,
            has_arithmetic: false,
            is_typed: false,
            hints: &[],
        };
        table.len = table.first_of_part(parts.len()).0;
        let (mut forms, mut parts) = (forms, parts);
        while let [Form { holes, .. }, others @ ..] = forms {
            let mut holes = *holes;
            while let [hole, rest @ ..] = holes {
                table.has_arithmetic |= matches!(hole, Hole::Expression(_) | Hole::Typed(_));
                table.is_typed |= hole.typed().is_some();
                holes = rest;
            }
            forms = others;
        }
        while let [part, others @ ..] = parts {
            table.has_arithmetic |= part.table.has_arithmetic;
            table.is_typed |= part.table.is_typed;
            parts = others;
        }
        table
    }

    /// The same table with advice for mistakes.
    #[must_use]
    pub const fn with_hints(self, hints: &'static [(u64, &'static str)]) -> Self {
        Self { hints, ..self }
    }

    /// The first advice on a layout, in this theory or a part.
    pub(super) const fn hint(&self, key: u64) -> Option<&'static str> {
        let (mut hints, mut parts) = (self.hints, self.parts);
        while let [(own, hint), others @ ..] = hints {
            if *own == key {
                return Some(hint);
            }
            hints = others;
        }
        while let [part, others @ ..] = parts {
            if let Some(hint) = part.table.hint(key) {
                return Some(hint);
            }
            parts = others;
        }
        None
    }

    /// The position of the first form of a part.
    pub const fn first_of_part(&self, part: usize) -> FormId {
        let mut first = self.forms.len();
        let mut earlier = 0;
        while earlier < part {
            first += self.parts[earlier].table.len;
            earlier += 1;
        }
        FormId(first)
    }

    /// The part that has a form, and the form's position there; `None` for the table's own.
    pub const fn part_of(&self, form: FormId) -> Option<(usize, FormId)> {
        let Some(mut rest) = form.0.checked_sub(self.forms.len()) else { return None };
        let mut part = 0;
        while rest >= self.parts[part].table.len {
            rest -= self.parts[part].table.len;
            part += 1;
        }
        Some((part, FormId(rest)))
    }

    pub(crate) const fn form(&self, id: FormId) -> &'static Form {
        match self.part_of(id) {
            Some((part, inner)) => self.parts[part].table.form(inner),
            None => &self.forms[id.0],
        }
    }

    /// The side, at `depth` from the outermost product, on which a form lies.
    pub(super) const fn side_of(&self, id: FormId, depth: usize) -> Option<&'static str> {
        let Some((part, inner)) = self.part_of(id) else { return None };
        let Part { side, table } = self.parts[part];
        match (side, depth) {
            (Some(side), 0) => Some(side),
            (Some(_), _) => table.side_of(inner, depth - 1),
            (None, _) => table.side_of(inner, depth),
        }
    }

    pub(super) fn typed_holes(&self) -> impl Iterator<Item = TypedHole> {
        self.all_forms().flat_map(|(_, form)| form.holes).filter_map(|hole| hole.typed())
    }

    pub(super) fn has_undeclared_variables(&self) -> bool {
        let mut holes = self.all_forms().flat_map(|(_, form)| form.holes);
        holes.any(|hole| matches!(hole, Hole::Var | Hole::Expr(_) | Hole::Expression(_)))
    }

    pub(crate) fn all_forms(&self) -> impl Iterator<Item = (FormId, &'static Form)> {
        (0..self.len).map(|index| (FormId(index), self.form(FormId(index))))
    }
}
