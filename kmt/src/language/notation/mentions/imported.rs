//! The fields of a `let` that another text defined, of which only the term is left.

use super::{Entry, Mentions, Met, Names};
use crate::base::HashSet;
use crate::language::notation::{Argument, Hole, Spelling};
use crate::language::{AnyPrimitive, AnyTerm};
use crate::state::Name;

impl Mentions {
    /// The caller keeps the term alive.
    pub(in crate::language::notation) fn use_imported(&mut self, term: &dyn AnyTerm) {
        if !self.imported.contains_key(&term.address()) {
            let mut seen = HashSet::default();
            let meetings = term.primitives().into_iter().filter_map(|primitive| {
                let (field, met) = meeting(primitive)?;
                let kind = (matches!(met, Met::Number), primitive.is_a_test());
                seen.insert((field.clone(), kind)).then_some((field, met))
            });
            let names = |(field, met)| Names {
                variables: [field].into(),
                met: Some(met),
                ..Names::default()
            };
            let primitives = meetings.map(|meeting| self.add(names(meeting))).collect();
            self.imported.insert(term.address(), primitives);
        }
        self.log.push(Entry::Imported(self.imported[&term.address()].clone()));
    }
}

fn meeting(primitive: &dyn AnyPrimitive) -> Option<(Name, Met)> {
    let Spelling { form, arguments } = primitive.spelling(false)?;
    let (mut field, mut met) = (None, None);
    for (argument, hole) in arguments.into_iter().zip(primitive.forms().form(form).holes) {
        match argument {
            Argument::Name(name) if matches!(hole, Hole::Var) => field = Some(name),
            Argument::Name(name) if hole.takes_any_constant() => {
                met = Some(Met::Name { name, is_test: primitive.is_a_test() });
            }
            Argument::Number(_) | Argument::Address(_) | Argument::Interval(_) => {
                met = Some(Met::Number)
            }
            _ => {}
        }
    }
    field.zip(met)
}
