//! A distance-vector protocol as a theory of its own.
//!
//! Each router's variable is the cost of its best route to one destination. `learn(r, n, w)` lets
//! router `r` hear its neighbour `n` over a link of cost `w`, and keep the cheaper route.

use kmt::{Nat, Theory, Var, assert_hoare, kmt, kmt_test};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Routing {
    #[theory(test = "cost({r}) > {n}", not = "cost({r}) <= {n}", above(r, n))]
    // A bound on one router's cost pushes back to bounds on its neighbours', none of them larger.
    #[theory(subterms = |other| matches!(other, Dearer { n: m, .. } if *m <= n))]
    Dearer { r: Var, n: u64 },

    #[theory(action = "learn({r}, {neighbour}, {weight})", writes = r)]
    #[theory(act = |state| {
        let offer = state.get::<Nat>(&neighbour) + weight;
        state.set(&r, offer.min(state.get(&r)));
    })]
    #[pushback(
        Dearer { n, .. } if weight > n => unchanged,
        Dearer { n, .. } => unchanged * kmt_test!(cost(#neighbour) > #(n - weight)),
    )]
    Learn { r: Var, neighbour: Var, weight: u64 },
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    kmt::check_laws::<Routing>()?;

    // d --1-- a --1-- b --1-- c, and a link of cost 5 from c straight to d.
    let [a, b, c] = [
        kmt!(<Routing> learn(a, d, 1); learn(a, b, 1)),
        kmt!(learn(b, a, 1); learn(b, c, 1)),
        kmt!(learn(c, b, 1); learn(c, d, 5)),
    ];
    let cold = kmt_test!(cost(d) <= 0; cost(a) > 99; cost(b) > 99; cost(c) > 99);
    let any_order = kmt!((#a + #b + #c)*);

    assert_hoare!(#cold, #any_order, cost(c) > 2, "no router invents a route");
    assert_hoare!(#cold, #any_order; #a; #any_order; #b; #any_order; #c; #any_order, cost(c) <= 3);
    println!("under any fair schedule, c settles on the route of cost 3");

    let round = kmt!(#c; #b; #a);
    let verdict = kmt::hoare(&cold, &kmt!(#round; #round), &kmt_test!(cost(c) <= 3))?;
    assert!(verdict.witness().is_some());
    println!("\nconvergence within two rounds {verdict}");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
