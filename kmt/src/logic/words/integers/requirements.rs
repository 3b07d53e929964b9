//! What follows at once from the facts that the search requires, and which choices they leave open.

use super::form::{Form, Unknown};
use super::simplex::{Consistent, Reason};
use super::translation::{Fact, Translation, equal};
use super::{Choice, Done, Search, Subject};
use crate::arena::Formula;
use crate::base::{Int, Work};
use crate::logic::words::{Atom, Signedness};

impl Search<'_> {
    /// Says whether it is new.
    pub(super) fn note(&mut self, done: Done, reason: Reason) -> bool {
        let is_new = !self.done.contains_key(&done);
        if is_new {
            self.done.insert(done, reason);
            self.trail.push(done);
        }
        is_new
    }

    pub(super) fn require_all(&mut self, facts: &[Fact], reason: Reason) -> Work<Consistent> {
        let mut waiting: Vec<_> = facts.iter().rev().map(|fact| (fact.clone(), reason)).collect();
        while let Some((fact, reason)) = waiting.pop() {
            self.translation.words.budget().ticks(8)?;
            match fact {
                Fact::Holds(condition)
                    if let Some(&other) = self.done.get(&Done::Required(!condition)) =>
                {
                    return Ok(Err(reason | other));
                }
                Fact::Holds(condition) if self.note(Done::Required(condition), reason) => {
                    waiting.extend(
                        self.consequences(condition, reason)?
                            .into_iter()
                            .map(|fact| (fact, reason)),
                    );
                }
                Fact::Holds(_) => {}
                Fact::NotNegative(form)
                    if !self.translation.simplex.limits(&form)[0].is_negative() => {}
                Fact::NotNegative(form) => {
                    form.unknowns().for_each(|unknown| self.define(unknown, &mut waiting));
                    let Translation { words, simplex, .. } = &mut self.translation;
                    if let conflict @ Err(_) = simplex.require(&form, reason, words.budget()) {
                        return Ok(conflict);
                    }
                }
            }
        }
        Ok(Ok(()))
    }

    /// A definition is taken on only when its unknown is first bounded.
    fn define(&mut self, unknown: Unknown, waiting: &mut Vec<(Fact, Reason)>) {
        if !self.translation.definitions.contains_key(&unknown)
            || !self.note(Done::Defined(unknown), Reason::default())
        {
            return;
        }
        let (definition, reason) =
            (self.translation.definitions[&unknown].clone(), Reason::default());
        self.translation.words.budget().spend(32);
        waiting.extend(definition.always.into_iter().map(|fact| (fact, reason)));
        let choice = |(word, alternatives)| Choice {
            alternatives,
            reason,
            about: Subject::Value(unknown, word),
        };
        self.choices.extend(definition.cases.map(choice));
        self.products.extend((!definition.factors.is_empty()).then_some(unknown));
        definition.factors.into_iter().for_each(|factor| self.define(factor, waiting));
    }

    /// What a condition requires outright. What it leaves open becomes a choice.
    fn consequences(&mut self, condition: Formula, reason: Reason) -> Work<Vec<Fact>> {
        let (translation, is_negated) = (&mut self.translation, condition.is_negated());
        let alternatives: Vec<_> = match translation.words.atom(condition) {
            Some(Atom::Less(a, b, signedness)) => {
                let at_least = &translation.value(a, signedness)?.form
                    - &translation.value(b, signedness)?.form;
                return Ok(vec![Fact::NotNegative(if is_negated {
                    at_least
                } else {
                    at_least.denied()
                })]);
            }
            Some(Atom::Zero(word)) => {
                let (modulus, number) = (
                    Int::power_of_two(translation.words.width(word).bits()),
                    translation.congruent(word)?,
                );
                let may_wrap = number.limits.iter().any(|limit| limit.abs() >= modulus);
                let number =
                    if may_wrap { translation.value(word, Signedness::Unsigned)? } else { number };
                if !is_negated {
                    return Ok(equal(&number.form, &Form::default()).into());
                }
                let sides = [
                    (number.limits[1] > Int::ZERO, -&number.form),
                    (number.limits[0].is_negative(), number.form),
                ];
                sides
                    .into_iter()
                    .filter(|side| side.0)
                    .map(|side| Fact::NotNegative(side.1.denied()))
                    .collect()
            }
            None => {
                let parts = translation.words.formulas.parts(condition).iter();
                let parts = parts.map(|part| Fact::Holds(part.negated_if(is_negated))).collect();
                if !is_negated {
                    return Ok(parts);
                }
                parts
            }
        };
        match alternatives.len() {
            0 => return Ok(vec![Fact::NotNegative(Int::of(-1).into())]),
            1 => return Ok(alternatives),
            _ => {}
        }
        let alternatives = alternatives.into_iter().map(|fact| vec![fact].into()).collect();
        self.choices.push(Choice { alternatives, reason, about: Subject::Condition(condition) });
        Ok(Vec::new())
    }
}
