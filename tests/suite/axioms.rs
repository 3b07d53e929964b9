//! Each axiom in the paper's figures of theories, under both engines.

use crate::support::assert_script;
use kmt::{Engine, Solver};

/// Checks the axiom with `$n` and `$m` as each pair of small numbers that meets its side condition.
#[track_caller]
fn axiom(theory: &str, check: &str, side_condition: fn(u64, u64) -> bool) {
    let pairs =
        (0..4).flat_map(|n| (0..4).map(move |m| (n, m))).filter(|&(n, m)| side_condition(n, m));
    let instance = |(n, m): (u64, u64)| {
        let values = [
            ("$n>m", u64::from(n > m)),
            ("$max", n.max(m)),
            ("$n-1", n.saturating_sub(1)),
            ("$n", n),
            ("$m", m),
        ];
        values.iter().fold(format!("check {check}\n"), |text, (name, value)| {
            text.replace(name, &value.to_string())
        })
    };
    let script = format!("theory {theory}\n{}", pairs.map(instance).collect::<String>());
    assert_script(&Solver::new(), &script);
    assert_script(&Solver::new().engine(Engine::Normalize), &script);
}

macro_rules! axioms {
    ($($name:ident in $theory:literal: $check:literal $(when $condition:expr)?;)*) => {$(
        #[test]
        fn $name() {
            let conditions: &[fn(u64, u64) -> bool] = &[$($condition,)? |_, _| true];
            axiom($theory, $check, conditions[0]);
        }
    )*};
}

axioms! {
    gt_contra in "nat": "empty(not x > $n; x > $m)" when |n, m| n <= m;
    asgn_gt in "nat": "equiv(x := $n; x > $m, $n>m; x := $n)";
    gt_min in "nat": "equiv(x > $m; x > $n, x > $max)";
    gt_comm in "nat": "equiv(inc(y); x > $n, x > $n; inc(y))";
    inc_gt in "nat": "equiv(inc(x); x > $n, x > $n-1; inc(x))" when |n, _| n > 0;
    inc_gt_z in "nat": "equiv(inc(x); x > 0, inc(x))";

    true_true in "bool": "equiv(b := T; b = T, b := T)";
    false_true in "bool": "empty(b := F; b = T)";

    l_r_comm in "product": "equiv(b := T; x > $n, x > $n; b := T)";
    r_l_comm in "product": "equiv(x += $n; b = T, b = T; x += $n)";

    add_comm in "set": "equiv(insert(Y, e); in(X, $n), in(X, $n); insert(Y, e))";
    add_in in "set": "equiv(insert(X, e); in(X, $n), (e = $n + in(X, $n)); insert(X, e))";
    add_comm2 in "set": "equiv(insert(X, e); e > $n, e > $n; insert(X, e))";
    remove_in in "set": "equiv(remove(X, e); in(X, $n), e != $n; in(X, $n); remove(X, e))";

    store_overwrites in "map": "equiv(X[k] := v; X[$n] = T, (k = $n; v = T + k != $n; X[$n] = T); X[k] := v)";
    the_papers_store_is_unsound in "map": "not equiv(X[k] := v; X[$n] = T, (k = $n; v = T + X[$n] = T); X[k] := v)";

    pa_mod_comm in "netkat": "equiv(f <- $n; g = $m, g = $m; f <- $n)";
    pa_mod_filter in "netkat": "equiv(f <- $n; f = $n, f <- $n)";
    pa_contra in "netkat": "empty(f = $n; f = $m)" when |n, m| n != m;
    pa_match_all_needs_finitely_many_values in "netkat": "not equiv(f = 0 + f = 1 + f = 2 + f = 3, 1)";
    pa_filter_mod_is_rejected in "netkat": "not equiv(f = $n; f <- $n, f = $n)";
    pa_mod_mod_is_rejected in "netkat": "not equiv(f <- $n; f <- $m, f <- $m)";
    pa_mod_mod_comm_is_rejected in "netkat": "not equiv(f <- $n; g <- $m, g <- $m; f <- $n)";

    ltl_last_dist_seq in "ltlf(nat)": "equiv(last(x > $n; y = $m), last(x > $n); last(y = $m))";
    ltl_last_dist_plus in "ltlf(nat)": "equiv(last(x > $n + x = $m), last(x > $n) + last(x = $m))";
    ltl_wlast_one in "ltlf(nat)": "equiv(wlast(1), 1)";
    ltl_since_unroll in "ltlf(nat)": "equiv(since(x > $n, x = $m), x = $m + x > $n; last(since(x > $n, x = $m)))";
    ltl_not_since in "ltlf(nat)": "equiv(not since(x > $n, y = $m), backto(y != $m, x <= $n; y != $m))";
    ltl_finite in "ltlf(nat)": "included(always(x > $n), ever(start; x > $n))";
    ltl_induction in "ltlf(nat)":
        "included(always(x > $max), wlast(always(x > $max)); x > $n) check included(always(x > $max), always(x > $n))";
    ltl_last_pushback in "ltlf(nat)": "equiv(x += $n; last(x > $m), x > $m; x += $n)";
    ltl_since_pushback in "ltlf(netkat)":
        "equiv(f <- $n; since(f = $m, g = 1), (g = 1 + since(f = $m, g = 1)); f <- $n)" when |n, m| n == m;
}
