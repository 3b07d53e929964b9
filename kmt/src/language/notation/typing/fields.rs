//! Operands as the fields of a primitive, and as splices.

use super::{Given, Hole, Need, Role, TypedHole};
use crate::language::Footprint;
use crate::language::notation::splice::Direct;
use crate::language::notation::{Argument, Field, SpliceArgument};
use crate::language::typed::{
    Boolean, Count, Integral, Matched, Operand, Place, Values, Variables,
};
use crate::state::{Domain, Sort};
use std::marker::PhantomData;

const fn hole<V: Variables>(role: Role) -> Hole {
    Hole::Typed(TypedHole { role, need: Need::Any, variables: V::__DECLARED })
}

fn matched(argument: Argument) -> Option<Matched> {
    let Argument::Typed(matched) = argument else { return None };
    matched.sort().layout().map(|_| matched)
}

impl<T, V: Variables> Field<T> for Operand<V> {
    const HOLE: Hole = hole::<V>(Role::Operand);

    fn from_argument(argument: Argument) -> Option<Self> {
        let Matched::Operand(operand) = matched(argument)? else { return None };
        Some(Self(operand, PhantomData))
    }

    fn to_argument(&self) -> Argument {
        Argument::Typed(Matched::Operand(self.0.clone()))
    }

    fn declare(&self, footprint: &mut Footprint) {
        footprint.read_all(&self.0);
    }
}

impl<T, V: Variables> Field<T> for Place<V> {
    const HOLE: Hole = hole::<V>(Role::Place);

    fn from_argument(argument: Argument) -> Option<Self> {
        let Matched::Operand(operand) = matched(argument)? else { return None };
        operand.place().is_some().then_some(Self(operand, PhantomData))
    }

    fn to_argument(&self) -> Argument {
        Argument::Typed(Matched::Operand(self.0.clone()))
    }

    fn declare(&self, footprint: &mut Footprint) {
        footprint.write_place(&self.0);
    }
}

impl<T, V: Variables> Field<T> for Values<V> {
    const HOLE: Hole = hole::<V>(Role::Values);

    fn from_argument(argument: Argument) -> Option<Self> {
        Some(Self(matched(argument)?, PhantomData))
    }

    fn to_argument(&self) -> Argument {
        Argument::Typed(self.0.clone())
    }

    fn declare(&self, footprint: &mut Footprint) {
        if let Matched::Operand(operand) = &self.0 {
            footprint.read_all(operand);
        }
    }
}

macro_rules! narrowed {
    ($($Type:ident: { $($field:ident: $value:expr),* } if $fits:expr;)*) => {$(
        impl<T, F: Field<T>> Field<T> for $Type<F> {
            const HOLE: Hole = match F::HOLE {
                Hole::Typed(hole) => Hole::Typed(TypedHole { $($field: $value,)* ..hole }),
                _ => panic!(concat!("`", stringify!($Type), "` holds an `Operand` or a `Place`")),
            };

            fn from_argument(argument: Argument) -> Option<Self> {
                let fits: fn(Sort) -> bool = $fits;
                let matched = matched(argument).filter(|it| fits(it.sort()))?;
                F::from_argument(Argument::Typed(matched)).map(Self)
            }

            fn to_argument(&self) -> Argument {
                self.0.to_argument()
            }

            fn declare(&self, footprint: &mut Footprint) {
                self.0.declare(footprint);
            }
        }
    )*};
}

narrowed! {
    Integral: { need: Need::Number } if |sort| sort.number().is_some();
    Boolean: { need: Need::Boolean } if |sort| sort == bool::SORT;
    Count: { role: Role::Count } if |sort| sort.number().is_some();
}

macro_rules! splices {
    ($($Type:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T, V: Variables> SpliceArgument<T, Direct> for $Type<V> {
            const GIVEN: Given<'static> = Given::Operand(None);

            fn argument(&self) -> Option<Argument> {
                Some(Field::<T>::to_argument(self))
            }
        }
    )*};
}

splices!(Operand, Place, Values);
