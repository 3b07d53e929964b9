use kmt::{assert_equiv, assert_hoare, kmt};
use kmt_theories::IncNat;

fn main() {
    let _ = kmt!(<IncNat> inc(x) inc(y));
    let _ = kmt!(<IncNat> inc(x););
    let _ = kmt!(<IncNat> x > 1 && y > 2);
    let _ = kmt!(<IncNat> if x > 1 { inc(x) } else inc(y));
    let _ = kmt!(<IncNat> x > 1.5);
    let _ = kmt!(<IncNat> x > #5);
    let _ = kmt!(<IncNat> inc(x), inc(y));
    let _ = kmt!(<IncNat inc(x));
    let _ = kmt!(<IncNat>);
    assert_equiv!(<IncNat> inc(x));
    assert_equiv!(<IncNat> inc(x), inc(y), inc(z));
    assert_hoare!(<IncNat> (x > 1)*, inc(x), x > 2);
    let _ = kmt!(<> x > 1);
    let _ = kmt!(<impl> x > 1);
    let _ = kmt!(<3> x > 1);
}
