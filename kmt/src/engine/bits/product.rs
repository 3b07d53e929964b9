//! The relational product: conjoins two functions, quantifies and renames, all in one pass.

use super::bdd::FIRST_PRODUCT;
use super::{Bdd, BddVar, Bdds, Role, Slot};
use crate::arena::circuit::Gates;
use crate::base::{List, Work};

/// What a product does with the variables of one slot. Each renaming keeps their order, given the
/// variables that the operands can have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Treatment {
    Kept,
    /// The left relation moves the right set forwards.
    Image,
    /// The left relation moves the right set backwards.
    Preimage,
    /// Both relations write it, the left first.
    Rewritten,
    /// Only the left relation writes it.
    Carried,
    ForgetNow,
    ForgetOrigin,
}

impl Treatment {
    fn left(self, role: Role) -> Role {
        if self == Self::Rewritten && role == Role::Next { Role::Between } else { role }
    }

    fn right(self, role: Role) -> Role {
        match (self, role) {
            (Self::Preimage | Self::Carried, Role::Now) => Role::Next,
            (Self::Rewritten, Role::Now) => Role::Between,
            _ => role,
        }
    }

    /// `None` if the variable is quantified.
    fn result(self, role: Role) -> Option<Role> {
        match (self, role) {
            (Self::Image | Self::ForgetNow, Role::Now)
            | (Self::Preimage, Role::Next)
            | (Self::Rewritten, Role::Between)
            | (Self::ForgetOrigin, Role::Origin) => None,
            (Self::Image, Role::Next) => Some(Role::Now),
            _ => Some(role),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Product {
    code: u32,
    /// The treatments of the slots from `first` up to `end` lie from here on. The others are kept.
    offset: u32,
    first: u32,
    end: u32,
}

#[derive(Default)]
pub(super) struct Products {
    treatments: List<Treatment>,
    count: u32,
}

impl Bdds {
    pub(super) fn define_product(&mut self, treatments: &[(Slot, Treatment)]) -> Product {
        let slots = treatments.iter().map(|(slot, _)| slot.index());
        let (first, end) =
            (slots.clone().min().unwrap_or(0), slots.max().map_or(0, |last| last + 1));
        let Products { treatments: all, count } = &mut self.products;
        let offset = all.len();
        all.pad_to(offset + end - first, Treatment::Kept);
        treatments
            .iter()
            .for_each(|&(slot, treatment)| all[offset + slot.index() - first] = treatment);
        *count += 1;
        Product {
            code: FIRST_PRODUCT + *count,
            offset: offset as u32,
            first: first as u32,
            end: end as u32,
        }
    }

    pub(super) fn product(&mut self, product: &Product, a: Bdd, b: Bdd) -> Work<Bdd> {
        if a == Bdd::FALSE || b == Bdd::FALSE {
            return Ok(Bdd::FALSE);
        }
        let (mut left, mut right) = (self.top(a), self.top(b));
        let slot = left.min(right).slot();
        if slot.index() >= product.end as usize {
            return self.and(a, b);
        }
        self.cached((a, b, product.code), |this| {
            let position = slot.index().checked_sub(product.first as usize);
            let treatment = position.map_or(Treatment::Kept, |at| {
                this.products.treatments[product.offset as usize + at]
            });
            if left.slot() == slot {
                left = BddVar::of(slot, treatment.left(left.role()));
            }
            if right.slot() == slot {
                right = BddVar::of(slot, treatment.right(right.role()));
            }
            let (a, b) = (this.cofactors(a, left <= right), this.cofactors(b, right <= left));
            let role = treatment.result(left.min(right).role());
            let low = this.product(product, a[0], b[0])?;
            if role.is_none() && low == Bdd::TRUE {
                return Ok(low);
            }
            let high = this.product(product, a[1], b[1])?;
            match role {
                Some(role) => Ok(this.fork(BddVar::of(slot, role), low, high)),
                None => this.or(low, high),
            }
        })
    }
}
