use kmt::kmt;
use kmt_theories::{IncNat, NetKat, Word};

fn main() {
    let _ = kmt!(<Word<u8>> x := y + 1);
    let _ = kmt!(<Word<u8>> 1 + i < n);
    let _ = kmt!(<Word<u8>> !x = y);
    let _ = kmt!(<Word<u8>> x := y - 1);
    let _ = kmt!(<Word<u8>> x := y * #n);
    let _ = kmt!(<Word<u8>> x := -y);
    let _ = kmt!(<Word<u8>> x := (y + 256));
    let _ = kmt!(<Word<u8>> x := (y && z));
    let _ = kmt!(<IncNat> dec(x));
    let _ = kmt!(<NetKat> f = 10.0.0.1/8);
    let _ = kmt!(<NetKat> f = 2001:db8::1);
    let _ = kmt!(<NetKat> f = aa:bb:cc:00:11:22);
}
