//! `+` and `*` on every mix of terms and tests, owned or borrowed.

use super::{Term, Test};
use crate::language::Theory;
use std::ops::{Add, Mul};

macro_rules! operators {
    ($($Left:ident, $Right:ident => $Output:ident::{$sum:ident, $seq:ident};)*) => {$(
        operators!(@borrowed Add add $Left $Right $Output $sum);
        operators!(@borrowed Mul mul $Left $Right $Output $seq);
    )*};
    (@borrowed $Trait:ident $method:ident $Left:ident $Right:ident $Output:ident $join:ident) => {
        impl<T: Theory> $Trait<$Right<T>> for $Left<T> {
            type Output = $Output<T>;

            fn $method(self, right: $Right<T>) -> $Output<T> {
                $Output::$join([self.into(), right.into()])
            }
        }

        impl<T: Theory> $Trait<&$Right<T>> for $Left<T> {
            type Output = $Output<T>;

            fn $method(self, right: &$Right<T>) -> $Output<T> {
                self.$method(right.clone())
            }
        }

        impl<T: Theory> $Trait<$Right<T>> for &$Left<T> {
            type Output = $Output<T>;

            fn $method(self, right: $Right<T>) -> $Output<T> {
                self.clone().$method(right)
            }
        }

        impl<T: Theory> $Trait<&$Right<T>> for &$Left<T> {
            type Output = $Output<T>;

            fn $method(self, right: &$Right<T>) -> $Output<T> {
                self.clone().$method(right.clone())
            }
        }
    };
}

operators! {
    Term, Term => Term::{sum, seq};
    Term, Test => Term::{sum, seq};
    Test, Term => Term::{sum, seq};
    Test, Test => Test::{any, all};
}
