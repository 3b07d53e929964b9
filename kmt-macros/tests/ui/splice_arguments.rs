use kmt::{Domain, Theory, Var, kmt};
use kmt_theories::IncNat;

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Colour {
    Red,
    Green,
}

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Size {
    Small,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Lamps {
    #[theory(test = "{lamp} ~ {colour}", equals(lamp, colour))]
    Shows { lamp: Var, colour: Colour },
}

fn with_any<Val: Domain>(value: Val) {
    let _ = kmt!(<IncNat> icn(x, #value));
}

fn main() {
    let (flag, number, size) = (true, 3, &Size::Small);
    let _ = kmt!(<IncNat> x > #flag);
    let _ = kmt!(<IncNat> inc(#number));
    let _ = kmt!(<Lamps> porch ~ #size);
    with_any(1_u8);
}
