use kmt::{kmt, kmt_test};
use kmt_theories::{BitVec, IncNat, Ltlf, NetKat, Product};

fn main() {
    let _ = kmt!(<IncNat> inc(x); dec(x); dec(x));
    let _ = kmt!(<BitVec> skip);
    let _ = kmt!(<IncNat> inc(x, 1, 2));
    let _ = kmt!(<IncNat> x > y);
    let _ = kmt!(<Product<BitVec, IncNat>> x := maybe);
    let _ = kmt!(<IncNat> x > 9223372036854775808);
    let _ = kmt!(<IncNat> x += -1);
    let _ = kmt!(<IncNat> not (x > 1; inc(x)));
    let _ = kmt!(<IncNat> while x := 0 { inc(x) });
    let _ = kmt!(<Ltlf<BitVec>> last(flip(b)));
    let _ = kmt!(<Ltlf<BitVec>> ever(begin));
    let _ = kmt_test!(<IncNat> x > 1 + inc(x));
    let _ = kmt!(<Product<IncNat, NetKat>> x = 1);
    let _ = kmt!(<Product<IncNat, NetKat>> middle::x = 1);
}
