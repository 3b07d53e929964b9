use kmt::{Domain, Theory, Var, kmt};
use kmt_theories::{BitVec, Ltlf, Product};

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Colour {
    Red,
    Green,
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Lamps {
    #[theory(test = "{lamp} ~ {colour}", equals(lamp, colour))]
    Shows { lamp: Var, colour: Colour },
    #[theory(action = "wait({seconds})")]
    Wait { seconds: u8 },
}

fn main() {
    let _ = kmt!(<Lamps> porch ~ Blue);
    let _ = kmt!(<Lamps> wait(256));
    let _ = kmt!(<Ltlf<Product<BitVec, Lamps>>> sleep(1));
}
