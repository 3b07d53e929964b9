//! The derives work whatever names are in scope.

use kmt::{assert_equiv, assert_hoare, check_laws};

/// Items that a pattern would take a binding's name for.
#[allow(non_upper_case_globals, non_camel_case_types, dead_code)]
mod values {
    const f: u8 = 0;
    static value: u8 = 0;
    struct name;
    enum Letters {
        x,
    }
    use Letters::x;
    const by: u64 = 7;
    const unchanged: u8 = 0;
    const _0: u8 = 0;
    const __inner: u8 = 0;
    const __state: u8 = 0;
    const __field0: u8 = 0;
    const __formatter: u8 = 0;
    const __value: u8 = 0;
    const _: Letters = x;

    #[derive(kmt::Domain, Clone, Debug, PartialEq, Eq, Hash)]
    pub(super) enum Switch {
        On,
        Off,
    }

    #[derive(kmt::Theory, Clone, Debug, PartialEq, Eq, Hash)]
    pub(super) enum Crowded {
        #[theory(embed)]
        Base(kmt_theories::BitVec),
        #[theory(test = "{f} ~ {value}", equals(f, value))]
        Is { f: kmt::Var, value: Switch },
        #[theory(action = "keep({0})", writes = _0, run = |old| old)]
        #[pushback(Is { .. } => unchanged)]
        Keep(kmt::Var),
        #[theory(action("wait({x})", by = 1), action = "wait({x}, {by})")]
        Wait { x: u8, by: u64 },
        // With no field of that name, it is the constant.
        #[theory(test = "seven({n})", means(kmt::Test::from(n == by)))]
        Seven { n: u64 },
    }
}

#[test]
fn constants_named_like_bindings() {
    use values::Crowded;
    check_laws::<Crowded>().unwrap();
    assert_equiv!(<Crowded> keep(a); wait(2); a ~ On, a ~ On; keep(a); wait(2, 1));
    assert_equiv!(<Crowded> seven(7); not seven(6), 1);
}

fn step(times: u8) -> u8 {
    times * 2
}

macro_rules! stepper {
    ($value:expr) => {
        #[derive(kmt::Theory, Clone, Debug, PartialEq, Eq, Hash)]
        enum Stepper {
            #[theory(test = "is({step})", means(kmt::Test::from(step == $value)))]
            Is { step: u8 },
        }
    };
}

stepper!(step(2));

#[test]
fn a_field_hides_no_function_from_outside_its_macro() {
    assert_equiv!(<Stepper> is(4); not is(2), 1);
}

macro_rules! types_named {
    ($($module:ident: $Name:ident),*) => {
        $(mod $module {
            #[derive(kmt::Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub(super) enum $Name {
                On,
                Off,
            }

            #[derive(kmt::Theory, Clone, Debug, PartialEq, Eq, Hash)]
            pub(super) enum Cells {
                #[theory(test = "{x} = {v}", equals(x, v))]
                Is { x: kmt::Var, v: $Name },
                #[theory(action = "{x} := {w}", writes = x, run = |_| w)]
                #[pushback(Is { v, .. } => v == w)]
                Put { x: kmt::Var, w: $Name },
            }
        })*

        #[test]
        fn a_domain_named_like_a_type_that_generated_code_uses() {
            $(assert_eq!(
                kmt::kmt!(<$module::Cells> x := #($module::$Name::On); x = #($module::$Name::Off)).to_string(),
                "x := On; x = Off"
            );)*
        }
    };
}

types_named!(s: S, t: T, v: V, theory: Theory, option: Option, state: State, value: Value);

#[derive(kmt::Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Cells<Val: kmt::Domain> {
    #[theory(test = "{x} = {v}", equals(x, v))]
    Is { x: kmt::Var, v: Val },
    #[theory(action = "{x} := {w}", writes = x, run = |_| w)]
    #[pushback(Is { v, .. } => v == w)]
    Put { x: kmt::Var, w: Val },
}

#[test]
fn such_a_domain_as_a_parameter() {
    use s::S;
    assert_hoare!(<Cells<S>> 1, x := On, x = On; not x = Off);
}
