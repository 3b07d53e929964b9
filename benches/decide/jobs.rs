//! Protocols, long loops, rule lists, networks and regular expressions. Every check is true.

use super::scripts::{Family, join};

pub(crate) const JOBS: [Family; 20] = [
    Family { name: "filter-lock", script: filter_lock, sizes: [3, 4, 5] },
    Family { name: "filter-lock-netkat", script: |n| in_netkat(filter_lock(n)), sizes: [3, 4, 5] },
    Family { name: "filter-lock-u8", script: |n| in_bytes(filter_lock(n)), sizes: [3, 4, 5] },
    Family { name: "philosophers", script: philosophers, sizes: [5, 30, 100] },
    Family {
        name: "philosophers-netkat",
        script: |n| in_netkat(philosophers(n)),
        sizes: [5, 30, 100],
    },
    Family { name: "philosophers-u8", script: |n| in_bytes(philosophers(n)), sizes: [5, 30, 100] },
    Family { name: "commit", script: commit, sizes: [4, 10, 30] },
    Family { name: "commit-netkat", script: |n| in_netkat(commit(n)), sizes: [4, 10, 30] },
    Family { name: "commit-u8", script: |n| in_bytes(commit(n)), sizes: [4, 10, 30] },
    Family { name: "strides", script: strides, sizes: [1, 7, 17] },
    Family { name: "increment", script: increment, sizes: [5, 30, 100] },
    Family { name: "swaps", script: swaps, sizes: [3, 30, 100] },
    Family { name: "word-loops", script: word_loops, sizes: [8, 16, 32] },
    Family { name: "rewrites", script: rewrites, sizes: [8, 16, 32] },
    Family { name: "access-list", script: access_list, sizes: [100, 1_000, 10_000] },
    Family { name: "verdict-list", script: verdict_list, sizes: [100, 1_000, 10_000] },
    Family { name: "routers", script: routers, sizes: [40, 300, 1_000] },
    Family { name: "prefix-table", script: prefix_table, sizes: [1_000, 10_000, 100_000] },
    Family { name: "all-pairs", script: all_pairs, sizes: [4, 8, 14] },
    Family { name: "suffix", script: suffix, sizes: [5, 100, 1_000] },
];

fn in_netkat(script: String) -> String {
    script.replace("theory nat", "theory netkat").replace(":=", "<-")
}

fn in_bytes(script: String) -> String {
    script.replace("theory nat", "theory u8")
}

/// Peterson's lock for n processes lets one in at a time, and lets the last one in.
pub(crate) fn filter_lock(n: usize) -> String {
    let inside = 3 * (n - 1);
    let climb = |i: usize, level: usize| {
        let below: Vec<_> =
            (0..n).filter(|&j| j != i).map(|j| format!("level{j} < {level}")).collect();
        let [first, second, third, next] = [0, 1, 2, 3].map(|step| 3 * (level - 1) + step);
        format!(
            "pc{i} = {first}; level{i} := {level}; pc{i} := {second}
             + pc{i} = {second}; victim{level} := {i}; pc{i} := {third}
             + pc{i} = {third}; (victim{level} != {i} + {}); pc{i} := {next}",
            below.join("; ")
        )
    };
    let step = join(0..n, " + ", |i| {
        join(1..n, " + ", |level| climb(i, level))
            + &format!(" + pc{i} = {inside}; level{i} := 0; pc{i} := 0")
    });
    let init = join(0..n, "; ", |i| format!("level{i} = 0; pc{i} = 0"))
        + &join(1..n, "", |level| format!("; victim{level} = 0"));
    let two_inside =
        join(1..n, " + ", |i| join(0..i, " + ", |j| format!("pc{i} = {inside}; pc{j} = {inside}")));
    format!(
        "theory nat let init = {init} let step = {step}
         check hoare(init, step*, not ({two_inside}))
         check not hoare(init, step*, pc{} != {inside})",
        n - 1
    )
}

/// Of n philosophers, neighbours never eat at once, but the table can deadlock.
pub(crate) fn philosophers(n: usize) -> String {
    let each = |separator, part: fn(usize, usize) -> String| {
        join(0..n, separator, |i| part(i, (i + 1) % n))
    };
    let init = each("; ", |i, _| format!("fork{i} = 0; p{i} = 0"));
    let step = each(" + ", |i, j| {
        format!(
            "p{i} = 0; fork{i} = 0; fork{i} := 1; p{i} := 1 + p{i} = 1; fork{j} = 0; fork{j} := 1; p{i} := 2
             + p{i} = 2; fork{i} := 0; fork{j} := 0; p{i} := 0"
        )
    });
    let clash = each(" + ", |i, j| format!("p{i} = 2; p{j} = 2"));
    let can_move =
        each(" + ", |i, j| format!("p{i} = 0; fork{i} = 0 + p{i} = 1; fork{j} = 0 + p{i} = 2"));
    format!(
        "theory nat let init = {init} let step = {step}
         check hoare(init, step*, not ({clash}))
         check not hoare(init, step*, {can_move})"
    )
}

/// Under two-phase commit none of n managers commits while another aborts, and all can commit.
pub(crate) fn commit(n: usize) -> String {
    let all = |separator, name: &str, value: u8| {
        join(0..n, separator, |i| format!("{name}{i} = {value}"))
    };
    let init = join(0..n, "; ", |i| format!("heard{i} = 0; rm{i} = 0; ready{i} = 0"));
    let managers = join(0..n, " + ", |i| {
        format!(
            "tm = 0; ready{i} = 1; heard{i} := 1 + rm{i} = 0; rm{i} := 1; ready{i} := 1
             + rm{i} = 0; rm{i} := 3 + commit = 1; rm{i} := 2 + abort = 1; rm{i} := 3"
        )
    });
    format!(
        "theory nat let init = tm = 0; commit = 0; abort = 0; {init}
         let step = tm = 0; {}; tm := 1; commit := 1 + tm = 0; tm := 2; abort := 1 + {managers}
         check hoare(init, step*, not (({}); ({})))
         check not hoare(init, step*, not ({}))",
        all("; ", "heard", 1),
        all(" + ", "rm", 2),
        all(" + ", "rm", 3),
        all("; ", "rm", 2)
    )
}

/// Loops whose bound is 6 with n zeros.
fn strides(n: usize) -> String {
    let bound = 6 * 10_u64.pow(n as u32);
    let (twice, half, odd) = (2 * bound, bound / 2, bound + 1);
    format!(
        "theory nat let run = i := 0; j := 0; while i < {bound} {{ i += 1; j += 2 }}
         check equiv(run, run; j = {twice})
         check not hoare(1, run, j > {twice})
         check empty(x := 0; (x += 2)*; x = {odd})
         check hoare(x = 0, (x += 3 + x += 6)*, x != {odd})
         check hoare(x = 0; y = 0, while x < {bound} {{ if x < {half} {{ inc(x) }} else {{ inc(x); inc(y) }} }}, y = {half})"
    )
}

/// A counter in n fields of a packet gets from all zeros to all ones.
fn increment(n: usize) -> String {
    let add = join(0..n, "; ", |i| {
        format!("(carry = 0 + carry = 1; (x{i} = 0; x{i} <- 1; carry <- 0 + x{i} = 1; x{i} <- 0))")
    });
    let all = |value| join(0..n, "; ", |i| format!("x{i} = {value}"));
    format!("theory netkat check not empty({}; (carry <- 1; {add})*; {})", all(0), all(1))
}

/// Swapping two values in each of n fields, twice, does nothing.
fn swaps(n: usize) -> String {
    let swap = join(0..n, "; ", |i| {
        format!("(f{i} = 0; f{i} <- 1 + f{i} = 1; f{i} <- 0 + f{i} != 0; f{i} != 1)")
    });
    format!(
        "theory netkat let swap = {swap}
         check same(swap; swap, 1)
         check same((swap; dup; swap)*, 1 + swap; dup; dup*; swap)
         check not same((swap; dup)*, (swap; dup; swap; dup)*)"
    )
}

/// Loops on words of n bits, whose bounds are inputs.
fn word_loops(n: usize) -> String {
    format!(
        "theory i{n}
         check hoare(n >= 0, rest := n; k := 0; while rest > 0 {{ dec(rest); k += 3 }}, k = (n * 3))
         check hoare(top > 0; level = 0, (level < top; inc(level) + level > 0; dec(level))*, level <= top)
         check not hoare(x > 0, (x += 100)*, x > 0)
         check hoare(x = y, while x != 0 {{ dec(x); dec(y) }}, y = 0)"
    )
}

/// Rewrites of code on words of n bits.
fn rewrites(n: usize) -> String {
    let (top, half) = (n - 1, n / 2);
    format!(
        "theory u{n}
         check same(t := x; x := y; y := t; t := 0, x += y; y := (x - y); x -= y; t := 0)
         check same(x := ((x << {half}) | (x >> {half})); x := ((x << {half}) | (x >> {half})), 1)
         check not same(x := ((x << 1) | (x >> {top})), x <<= 1)
         check same(n := 0; while x != 0 {{ n += (x & 1); x >>= 1 }}, n := 0; while x != 0 {{ x &= (x - 1); inc(n) }})
         check same(while x >= 5 {{ x -= 5 }}, x %= 5)"
    )
}

/// A number that looks random.
fn scattered(seed: usize) -> u32 {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
}

fn prefix(address: u32, length: usize) -> String {
    format!("{}/{length}", std::net::Ipv4Addr::from(address & (u32::MAX << (32 - length))))
}

/// A firewall of n rules, against itself with neighbours that agree swapped, and with its first rule inverted.
pub(crate) fn access_list(n: usize) -> String {
    let allows = |i: usize| scattered(5 * i) % 2;
    let rule = |i: usize, verdict: u32| {
        let [src, dst, ports, lengths] = [1, 2, 3, 4].map(|field| scattered(5 * i + field));
        let (src, dst) = (
            prefix(src, 8 + 8 * (lengths as usize % 4)),
            prefix(dst, 16 + 4 * (lengths as usize / 4 % 5)),
        );
        let low = ports % 60_000;
        format!(
            "if src = {src}; dst = {dst}; proto = {}; dport = {low}..={} {{ {verdict} }} else ",
            [6, 17][i % 2],
            low + ports % 2_000
        )
    };
    let list = |part: &dyn Fn(usize) -> String| join(0..n, "\n", part) + "{ 0 }";
    let swapped = |i: usize| if i ^ 1 < n && allows(i) == allows(i ^ 1) { i ^ 1 } else { i };
    format!(
        "theory netkat let old = {}
         check same(old, {})
         check not same(old, {})",
        list(&|i| rule(i, allows(i))),
        list(&|i| rule(swapped(i), allows(i))),
        list(&|i| rule(i, allows(i) ^ u32::from(i == 0)))
    )
}

/// The same, with rules that set a verdict.
fn verdict_list(n: usize) -> String {
    access_list(n).replace("{ 1 }", "{ verdict <- accept }").replace("{ 0 }", "{ verdict <- drop }")
}

/// Sixteen routers with n routes each, which send a prefix towards its owner, all reach each other.
fn routers(n: usize) -> String {
    let route = |at: usize, i: usize| {
        let next = at ^ (at ^ (i % 16)).checked_ilog2().map_or(0, |bit| 1 << bit);
        format!("if dst = {} {{ sw <- {next} }} else ", prefix(scattered(i), 32 - 12 * i / n))
    };
    let tables = join(0..16, " + ", |at| {
        format!("sw = {at}; {} {{ 0 }}", join(0..n, "\n", |i| route(at, i)))
    });
    let checks = join(0..256, "\n", |i| {
        format!("check not empty(sw = {}; hop; hop*; sw = {})", i / 16, i % 16)
    });
    format!("theory netkat let hop = {tables}\n{checks}")
}

/// A table of n routes, the longest first, sends every packet somewhere, and one packet to its port.
pub(crate) fn prefix_table(n: usize) -> String {
    let route = |i: usize| {
        format!(
            "if dst = {} {{ pt <- {} }} else ",
            prefix(scattered(i), 32 - 16 * i / n),
            1 + i % 48
        )
    };
    format!(
        "theory netkat let table = {} {{ pt <- 49 }}
         check hoare(1, table, pt = 1..=49)
         check hoare(dst = {}, table, pt = 1)",
        join(0..n, "\n", route),
        prefix(scattered(0), 32)
    )
}

/// On a grid of n by n switches that routes along rows first, each can reach each.
pub(crate) fn all_pairs(n: usize) -> String {
    let next = |at: usize, to: usize| match (to % n).cmp(&(at % n)).then((to / n).cmp(&(at / n))) {
        _ if to == at => at,
        order => {
            at.wrapping_add_signed(order as isize * if to % n == at % n { n as isize } else { 1 })
        }
    };
    let routes = join(0..n * n, " + ", |at| {
        format!(
            "sw = {at}; ({})",
            join(0..n * n, " + ", |to| format!("dst = {to}; sw <- {}", next(at, to)))
        )
    });
    let checks = join(0..n * n, "\n", |from| {
        join(0..n * n, "\n", |to| format!("check not empty(sw = {from}; net; sw = {to})"))
    });
    format!("theory netkat let net = (({routes}); dup)* {checks}")
}

/// Two ways to say that the action n + 1 from the end is `a`. Each has 2^n subsets of states.
fn suffix(n: usize) -> String {
    let tail = "; (a + b)".repeat(n);
    format!(
        "theory free
         check equiv((a + b)*; a{tail}, a*; (b; a*)*; a{tail})
         check not included((a + b)*; a{tail}, a*; (b; a; a*)*; a{tail})"
    )
}
