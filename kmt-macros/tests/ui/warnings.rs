#![deny(warnings)]

use kmt::{assert_equiv, assert_hoare, kmt};
use kmt_static::{static_assert_hoare, static_assert_not_equiv};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, Map, NetKat, Word};

static_assert_hoare!(<nat> x < 3, inc(x), x < 3 + 1);
static_assert_hoare!(<nat> x < 3; x > 3, inc(x), x = 0);
static_assert_not_equiv!(<netkat> src = dst, dst = "80");
static_assert_hoare!(<u8> x > 0, x = (x + 1), x > 0);
static_assert_hoare!(<u8> x > 0, x = 0, 0);

fn main() {
    let (limit, flag) = (3, true);
    assert_hoare!(<IncNat> x < #limit, inc(x), x < #limit + 1);
    let _: kmt::Term<IncNat> = kmt!(inc(x); x := 3 + 0; inc(y));
    let _ = kmt!(<Map<IncNat>> m[0] := i + 1);
    let _ = kmt!(<NetKat> dst = "10.0.0.1" + dst = "10.0.0.0/8");
    assert_equiv!(<NetKat> src = dst, dst <- 1);
    let _ = kmt!(<NetKat> let lan = src = "fe80::/10" in src = lan);
    let _: kmt::Term<Word<u8>> = kmt!(let one = 1 in x := (x + one));
    let _ = kmt!(<Free> let stop = break in while a? { stop }; return);
    assert_equiv!(<NetKat> port = 22, port = ssh);

    // None of these is a slip.
    let _ = kmt!(<IncNat> (x < 3) + 1 + inc(x) + 1 + x < #(limit + 1) + true);
    let _ = kmt!(<BitVec> b := #flag + 1 + b := T + 1);
    let _ = kmt!(<NetKat> src = "dst"; dst = local + 1; pt = #("80"));
    let _ = kmt!(<Map<IncNat>> m[0] := i; inc(i));
    let _ = kmt!(<Free> "10.0.0.1" + 1);
    let _ = kmt!(<Ltlf<IncNat>> let x = x > 1 in last(x); last((!x + x)));
    assert_equiv!(<NetKat> pt = 1, pt = #limit + pt = local);
    assert_equiv!(<Word<u8>> x = 1, x = y);
    #[allow(deprecated)]
    let _ = kmt!(<IncNat> x < 3 + 1);
}
