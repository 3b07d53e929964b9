use kmt::kmt;
use kmt_theories::{IncNat, Ltlf};

fn main() {
    let _ = kmt!(<Ltlf<IncNat>> let a = inc(x) in let b = a + 1 in last(b));
    let _ = kmt!(<Ltlf<IncNat>> let a = inc(y) in last((!a + a)));
    let _ = kmt!(<Ltlf<IncNat>> let a = (x > 1)* in since(1, a));
}
