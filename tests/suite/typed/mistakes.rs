//! Each mistake in types is an error that shows the repair.

use super::DECLARATIONS;
use kmt::Script;

#[track_caller]
fn assert_says(script: &str, message: &str) {
    let error = Script::parse(script, &kmt_theories::catalog()).unwrap_err().to_string();
    assert!(error.contains(message), "{script}\n{error}");
}

#[test]
fn in_a_term() {
    for (term, message) in [
        ("prot = 80", "did you mean `port`?"),
        ("z := 1", "as in `let z: u32`"),
        ("port = ssh", "`ssh` is not declared"),
        ("proto = icmp", "its members are `tcp`, `udp`"),
        ("port = 65536", "from 0 to 65535"),
        ("s := (s + 4)", "from -4 to 3"),
        ("x := (200 + 100)", "from 0 to 255"),
        ("port = 1..=70000", "from 0 to 65535"),
        ("x := port", "as in `(x as u8)`"),
        ("(v4 & port) = 0", "`ipv4` meets `u16`"),
        ("v4 = ::1", "`ipv4` meets `ipv6`"),
        ("v6 = \"2001:db8::1/32\"", "no bits set past its length"),
        ("v6 = 2001:db8::1/32", "write `2001:db8::/32`"),
        ("b := (v4 == 10.0.0.0/8 && b)", "outside any parentheses"),
        ("v4 = (\"10.0.0.0\" / 8)", "outside any parentheses"),
        ("b := x", "compare the number"),
        ("b = 1", "write `T` or `F`"),
        ("proto < udp", "only `=` and `!=`"),
        ("x := (proto as u8)", "needs an integer"),
        ("b := (x as bool)", "needs an integer"),
        ("flip(x)", "`bool` meets `u8`"),
        ("inc(b)", "needs an integer"),
        ("a[4] = 0", "from 0 to 3"),
        ("grid[0][-1] = T", "from 0 to 1"),
        ("a[b] = 0", "needs an integer"),
        ("a = 0", "uses a whole `[u8; 4]`"),
        ("havoc(grid[0])", "uses a whole `[bool; 2]`"),
        ("x[0] = 0", "no array"),
        ("(x + 1) := 0", "no variable"),
        ("x = {y, 1}", "has a variable"),
        ("x := y + 1", "write `x := (y + 1)`"),
        ("wide = (1 << 128)", "out of range for every type"),
    ] {
        assert_says(&format!("{DECLARATIONS}check empty({term})"), message);
    }
}

#[test]
fn in_a_declaration() {
    for (statements, message) in [
        ("let x: u16", "declared already, as `u8`"),
        ("let x: u8 = 1", "is a variable already"),
        ("let z: u129", "`u1` to `u128`"),
        ("let z: [u8; 0]", "from 1 to 65536"),
        ("let z: enum { p, p }", "given twice"),
        (
            "let e: enum { p, q }  check empty(e = p)  let p: enum { p, q }  check empty(e = p)",
            "both a variable and a member",
        ),
        ("let A: ipv4 = 10.0.0.0  check empty(v4 = (A / 8))", "outside any parentheses"),
        ("let M: u8 = 15  check empty(port := (port & !M))", "`u16` meets `u8`"),
        ("check same(x := 1, 1) only prot", "did you mean `port`?"),
    ] {
        assert_says(&format!("{DECLARATIONS}{statements}"), message);
    }
}

#[test]
fn other_theories_point_to_this_one() {
    for script in [
        "theory u128",
        "theory u8  check empty(buf[i] := 0)",
        "theory u8  check empty(x := (buf[i] + 1))",
        "theory u32  check empty(x := (y as u32))",
        "theory u64  check empty(x = u128::MAX)",
        "theory netkat  check empty(src = 2001:db8::/32)",
        "theory netkat  check empty(port = {80, 443})",
        "let MAX = 100",
    ] {
        assert_says(script, "`typed`");
    }
}
