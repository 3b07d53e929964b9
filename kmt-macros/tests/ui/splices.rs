use kmt::kmt;
use kmt_theories::{BitVec, IncNat, Ltlf};

fn main() {
    let (step, other, half) = (kmt!(<IncNat> inc(x)), kmt!(<BitVec> flip(b)), 0.5_f64);
    let number = 3_u64;
    let _ = kmt!(<IncNat> #other; inc(x));
    let _ = kmt!(<IncNat> #number; inc(x));
    let _ = kmt!(<IncNat> not #step);
    let _ = kmt!(<IncNat> x > #half);
    let _ = kmt!(<Ltlf<IncNat>> last(#step));
    let _ = kmt!(<IncNat> x > #missing);
}
