//! Looks at all the uses of each declared variable, to choose how it is reasoned about.

use super::{Coding, Ranks, Reasoning};
use crate::arena::Arena;
use crate::base::{HashSet, List, Work};
use crate::language::typed::Condition;
use crate::language::{
    Address, AnyTerm, Arithmetic, EffectKind, KeptPrimitive, KeptTerm, Layer, ShapeKind,
};
use crate::state::{Domain, Sort, SortKind};
use kmt_syntax::deep;
use std::rc::Rc;

/// The widest number that is its own key.
const KEY_BITS: u32 = 64;

/// Each allows all that those before it do.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Use {
    Equalities,
    Thresholds,
    Arithmetic,
}

#[derive(Default)]
pub(super) struct Plan {
    /// `None` if the variable was not looked for, so that it may have any use.
    most: Option<Use>,
    /// The ordinals of the constants that it meets, if it is wider than a key.
    constants: List<u128>,
    ranks: Option<Rc<Ranks>>,
}

impl Plan {
    /// A member is always one of a list, since its bits would have values that are none.
    pub(super) fn settle(&mut self, sort: Sort) -> (Reasoning, Coding) {
        let word = sort.layout().expect("an operand has a layout");
        match self.most.unwrap_or(Use::Arithmetic) {
            _ if matches!(sort.kind(), SortKind::Enum(..)) => {
                (Reasoning::Equalities, Coding::Number(word))
            }
            Use::Arithmetic => (Reasoning::Bits, Coding::Number(word)),
            _ if sort == bool::SORT => (Reasoning::Equalities, Coding::Flag),
            Use::Equalities => (Reasoning::Equalities, Coding::Number(word)),
            Use::Thresholds if word.bits <= KEY_BITS => {
                (Reasoning::Thresholds, Coding::Number(word))
            }
            Use::Thresholds => {
                let ranks = self.ranks.get_or_insert_with(|| {
                    Rc::new(Ranks::new(&mut self.constants, word.last_ordinal()))
                });
                (Reasoning::Thresholds, Coding::Ranks(word, ranks.clone()))
            }
        }
    }
}

/// What a walk has met. The terms are kept so that their addresses stay their own.
#[derive(Default)]
struct Seen {
    shared: HashSet<Address>,
    defined: HashSet<KeptPrimitive>,
    definitions: Vec<KeptTerm>,
}

impl Arena {
    /// Call it with all the terms of a query, before any is interned.
    pub(crate) fn plan(&mut self, terms: &[&dyn AnyTerm]) -> Work {
        let mut seen = Seen::default();
        terms
            .iter()
            .filter(|term| term.theory().table().is_typed)
            .try_for_each(|term| self.plan_term(*term, &mut seen))
    }

    fn plan_term(&mut self, term: &dyn AnyTerm, seen: &mut Seen) -> Work {
        self.budget.tick()?;
        match term.layer() {
            _ if term.shared_address().is_some_and(|address| !seen.shared.insert(address)) => {}
            Layer::Primitive(test) if term.is_test() => match test.shape_kind() {
                ShapeKind::Declared(condition) => self.plan_condition(&condition)?,
                ShapeKind::Means(inner) | ShapeKind::Previous(inner)
                    if seen.defined.insert(test.keep()) =>
                {
                    deep(|| self.plan_term(&*inner, seen))?;
                    seen.definitions.push(inner);
                }
                _ => {}
            },
            Layer::Primitive(action) => {
                if let EffectKind::Declared { place, value } = action.effect_kind() {
                    self.plan_assignment(&place, value.as_ref())?;
                }
            }
            _ => term.parts().try_for_each(|part| deep(|| self.plan_term(part, seen)))?,
        }
        Ok(())
    }

    fn plan_condition(&mut self, condition: &Condition) -> Work {
        let Some((place, ends)) = condition.as_ranges() else {
            return condition.operands().try_for_each(|operand| self.plan_arithmetic(operand));
        };
        let how = if ends.iter().all(|(low, high)| low == high) {
            Use::Equalities
        } else {
            Use::Thresholds
        };
        self.plan_place(place, how, ends.iter().flat_map(|&(low, high)| [low, high]));
        self.budget.ticks(ends.len() / 8)
    }

    fn plan_assignment(&mut self, place: &Arithmetic, value: Option<&Arithmetic>) -> Work {
        let constant = value.and_then(Arithmetic::constant).map(|bits| place.word().ordinal(bits));
        let how =
            if value.is_some() && constant.is_none() { Use::Arithmetic } else { Use::Equalities };
        self.plan_place(place, how, constant.into_iter());
        place.operands().iter().chain(value).try_for_each(|operand| self.plan_arithmetic(operand))
    }

    fn plan_arithmetic(&mut self, operand: &Arithmetic) -> Work {
        for (name, _) in operand.places() {
            self.lowering.plans.entry(name.clone()).or_default().most = Some(Use::Arithmetic);
        }
        self.budget.ticks(operand.cost() / 2)
    }

    fn plan_place(&mut self, place: &Arithmetic, how: Use, constants: impl Iterator<Item = u128>) {
        let Some((name, _)) = place.place() else { return };
        let plan = self.lowering.plans.entry(name.clone()).or_default();
        plan.most = plan.most.filter(|&most| most > how).or(Some(how));
        if place.word().bits > KEY_BITS {
            plan.constants.extend(constants);
        }
    }
}
