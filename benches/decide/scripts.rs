//! The scripts of the benchmarks. Every check in them is true.

/// The paper's table of benchmarks. Its row 7 compares a term with itself; here one side is
/// denested, so that there is something to decide.
pub(crate) const TABLE: [&str; 7] = [
    "theory nat
     let a = (x > 1 + not (y < 2; x < 1)); (y > 0 + x < 2); not (x > 2; y > 2) + y < 1; x > 0
     check not equiv(a*, a)",
    "theory nat check equiv(inc(x)*; x > 10, inc(x)*; inc(x)*; x > 10)",
    "theory nat check equiv(inc(x)*; x > 3; inc(y)*; y > 3, inc(x)*; inc(y)*; x > 3; y > 3)",
    "theory bool check equiv(x = F; (flip(x); flip(x))*, (flip(x); flip(x))*; x = F)",
    "theory bool
     let setup = w := F; x := T; y := F; z := F
     check equiv(setup; if w = T + x = T + y = T + z = T { a := T } else { a := F },
                 setup; if (w = T + x = T) + (y = T + z = T) { a := T } else { a := F })",
    "check equiv(y < 1; a = T; inc(y); (1 + b = T; inc(y)); (1 + c = T; inc(y)); y > 2,
                 y < 1; a = T; b = T; c = T; inc(y); inc(y); inc(y))",
    "theory bool check equiv((flip(x) + flip(y) + flip(z))*, flip(x)*; ((flip(y) + flip(z)); flip(x)*)*)",
];

pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) script: fn(usize) -> String,
    pub(crate) sizes: [usize; 3],
}

pub(crate) const FAMILIES: [Family; 7] = [
    Family { name: "counter", script: counter, sizes: [6, 10, 14] },
    Family { name: "fill", script: fill, sizes: [1_000, 10_000, 100_000] },
    Family { name: "flips", script: flips, sizes: [6, 64, 128] },
    Family { name: "loop", script: long_loop, sizes: [10_000, 100_000, 1_000_000] },
    Family { name: "popcount", script: popcount, sizes: [10, 100, 200] },
    Family { name: "ring", script: ring, sizes: [10, 100, 200] },
    Family { name: "waypoints", script: waypoints, sizes: [6, 64, 128] },
];

pub(crate) fn join(
    range: std::ops::Range<usize>,
    separator: &str,
    part: impl Fn(usize) -> String,
) -> String {
    range.map(part).collect::<Vec<_>>().join(separator)
}

/// A binary counter of n bits, whose only witness is exponentially long.
fn counter(n: usize) -> String {
    let step = join(0..n, "", |i| format!("if b{i} = F {{ b{i} := T }} else {{ b{i} := F; "))
        + "1"
        + &" }".repeat(n);
    let all = |value| join(0..n, "; ", |i| format!("b{i} = {value}"));
    format!("theory bool check not empty({}; ({step})*; {})", all("F"), all("T"))
}

/// A loop that records the parity of each number below an even n in a map.
fn fill(n: usize) -> String {
    format!(
        "theory map
         let run = i := 0; parity := F; while i < {n} {{ odd[i] := parity; inc(i); flip(parity) }}
         check equiv(run, run; odd[{}] = T; odd[0] = F)
         check not hoare(1, run, odd[{n}] = T)",
        n - 1
    )
}

/// Flipping any of n bits keeps their parity if it is done two at a time.
fn flips(n: usize) -> String {
    let parity = join(1..n, "\n", |i| format!("let odd = odd; b{i} = F + not odd; b{i} = T"));
    let others = join(1..n, " + ", |i| format!("flip(b{i})"));
    format!(
        "theory bool let odd = b0 = T {parity}
         let any = flip(b0) + {others}
         check equiv(any*, flip(b0)*; (({others}); flip(b0)*)*)
         check equiv(odd; (any; any)*, (any; any)*; odd)
         check not equiv(odd; any*, any*; odd)"
    )
}

/// A loop of n rounds that relates two counters.
fn long_loop(n: usize) -> String {
    let twice = 2 * n;
    format!(
        "theory nat
         let run = i := 0; j := 0; while i < {n} {{ i += 1; j += 2 }}
         check equiv(run, run; j = {twice})
         check not hoare(1, run, j > {twice})"
    )
}

/// A count of n means that all n bits were set.
fn popcount(n: usize) -> String {
    let count = join(0..n, "; ", |i| format!("(b{i} = F + b{i} = T; inc(y))"));
    let all = join(0..n, "; ", |i| format!("b{i} = T")) + &"; inc(y)".repeat(n);
    format!(
        "let count = y < 1; {count}
         let all = y < 1; {all}
         check equiv(count; y >= {n}, all)
         check not equiv(count; y >= {}, all)",
        n - 1
    )
}

/// A ring of n stations never has two tokens, unless one keeps the token that it passes on.
fn ring(n: usize) -> String {
    let one = join(1..n, "\n", |i| {
        format!("let one = one; t{i} = F + none; t{i} = T let none = none; t{i} = F")
    });
    let pass = join(0..n, " + ", |i| format!("t{i} = T; t{i} := F; t{} := T", (i + 1) % n));
    format!(
        "theory bool let none = t0 = F let one = t0 = T {one}
         let pass = {pass}
         check equiv(one; pass*, one; pass*; one)
         check not hoare(one, (pass + t0 = T; t1 := T)*, one)"
    )
}

/// A packet that crosses a chain of n switches has been at each, unless there is a short cut.
fn waypoints(n: usize) -> String {
    let hop = join(0..n, " + ", |i| format!("sw = {i}; sw <- {}", i + 1));
    let everywhere = join(0..n, "; ", |i| format!("ever(sw = {i})"));
    format!(
        "theory ltlf(netkat)
         check hoare(start; sw = 0, ({hop})*; sw = {n}, {everywhere})
         check not hoare(start; sw = 0, ({hop} + sw = 0; sw <- 2)*; sw = {n}, {everywhere})"
    )
}
