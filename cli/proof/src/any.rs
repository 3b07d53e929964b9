//! The types of which a proof can take any value.

use crate::__private::{draw_1, draw_8, draw_16, draw_32, draw_64, draw_128, written};
use crate::any;

/// A type whose values a proof can range over.
///
/// It is implemented for integers, `bool`, `char`, arrays, tuples, `Option` and `Result`, and derived
/// for structs and enums. Write it by hand for a type that has a rule to keep: a proof then covers just
/// the values that it can return.
///
/// ```
/// use kmt_proof::{Any, any, assume};
///
/// #[derive(Any)]
/// enum Command {
///     Stop,
///     Fill { to: Percent },
/// }
///
/// struct Percent(u8);
///
/// impl Any for Percent {
///     fn any() -> Self {
///         let value = any();
///         assume(value <= 100);
///         Self(value)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "a proof cannot range over `{Self}`",
    label = "this does not implement `Any`",
    note = "derive `kmt_proof::Any` for it, or build it in the proof from integers and arrays"
)]
pub trait Any: Sized {
    /// A value made from calls of [`any()`], which is also how to call this.
    fn any() -> Self;

    /// How a failure shows it, given how it shows the calls that made it.
    #[doc(hidden)]
    fn __written(&self, parts: &[String]) -> String {
        let path = std::any::type_name::<Self>().split('<').next().unwrap_or_default();
        format!("{} from [{}]", path.rsplit("::").next().unwrap_or_default(), parts.join(", "))
    }
}

macro_rules! scalars {
    ($($Type:ty: $value:expr;)*) => {$(
        impl Any for $Type {
            #[inline]
            fn any() -> Self {
                $value
            }

            fn __written(&self, _: &[String]) -> String {
                format!("{self:?}")
            }
        }
    )*};
}

scalars! {
    (): {};
    bool: draw_1();
    u8: draw_8();
    u16: draw_16();
    u32: draw_32();
    u64: draw_64();
    u128: draw_128();
    usize: draw_64() as usize;
    i8: draw_8().cast_signed();
    i16: draw_16().cast_signed();
    i32: draw_32().cast_signed();
    i64: draw_64().cast_signed();
    i128: draw_128().cast_signed();
    isize: draw_64() as isize;
    // No run is dropped, so that a text of many characters can be sampled.
    char: char::from_u32(draw_32() & 0x1f_ffff).unwrap_or(char::MAX);
}

impl<T: Any, const N: usize> Any for [T; N] {
    #[inline]
    fn any() -> Self {
        std::array::from_fn(|_| any())
    }

    fn __written(&self, parts: &[String]) -> String {
        format!("[{}]", parts.join(", "))
    }
}

impl<T: Any> Any for Option<T> {
    #[inline]
    fn any() -> Self {
        draw_1().then(any)
    }

    fn __written(&self, parts: &[String]) -> String {
        written(if self.is_some() { "Some" } else { "None" }, &[], parts)
    }
}

impl<T: Any, E: Any> Any for Result<T, E> {
    #[inline]
    fn any() -> Self {
        if draw_1() { Err(any()) } else { Ok(any()) }
    }

    fn __written(&self, parts: &[String]) -> String {
        written(if self.is_ok() { "Ok" } else { "Err" }, &[], parts)
    }
}

macro_rules! tuples {
    () => {};
    ($First:ident $($Rest:ident)*) => {
        impl<$First: Any, $($Rest: Any),*> Any for ($First, $($Rest,)*) {
            #[inline]
            fn any() -> Self {
                (any::<$First>(), $(any::<$Rest>(),)*)
            }

            fn __written(&self, parts: &[String]) -> String {
                format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" })
            }
        }

        tuples!($($Rest)*);
    };
}

tuples!(A B C D E F G H I J K L);
