//! A firewall waypoint and slice isolation in Temporal NetKAT.
//!
//! ```text
//! outside -- edge -- firewall -- core -- web
//!              \______________/     \--- lab
//! ```

use kmt::{Term, assert_equiv, assert_hoare, assert_not_empty, kmt, kmt_test};
use kmt_theories::TemporalNetKat;

fn main() -> Result<(), kmt::Error> {
    let policy: Term<TemporalNetKat> = kmt!(
        sw = outside; sw <- edge
        + sw = edge; sw <- firewall
        + sw = firewall; port != 22; sw <- core
        + sw = core; (dst = 10.0.0.1; sw <- web + dst = 10.0.0.2; sw <- lab)
    );

    // `start` says that the packet has no earlier history, in which it might have met the firewall.
    let enters = kmt_test!(start; sw = outside);
    let arrives = kmt_test!(sw = web + sw = lab);
    let inspected = kmt_test!(ever(sw = firewall));
    assert_not_empty!(#enters; #policy*; #arrives);
    assert_hoare!(#enters, #policy*; #arrives, #inspected; port != 22);
    println!("every packet that arrives has passed the firewall");

    let faster = kmt!(#policy + sw = edge; port = 443; sw <- core);
    let verdict = kmt::hoare(&enters, &kmt!(#faster*; #arrives), &inspected)?;
    assert!(verdict.witness().is_some());
    println!("\nwith a short cut for HTTPS, the waypoint {verdict}");

    // Two slices are isolated if running them together is running them apart.
    let red = kmt!(vlan = 1; #policy);
    let blue = kmt!(vlan = 2; #faster);
    assert_equiv!((#red + #blue)*, #red* + #blue*);
    assert_hoare!(start; vlan = 1, (#red + #blue)*, always(vlan = 1));

    let leaky = kmt!(#red + vlan = 1; sw = lab; vlan <- 2; sw <- core);
    let verdict = kmt::equiv(&kmt!((#leaky + #blue)*), &kmt!(#leaky* + #blue*))?;
    assert!(verdict.witness().is_some());
    println!("\nonce the lab retags packets, isolation {verdict}");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
