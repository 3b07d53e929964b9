use kmt_proof::{any, proof};
use ring::Ring;

#[proof]
fn keeps_order() {
    let (mut ring, mut sent, mut expected) = (Ring::default(), 0_u8, 0_u8);
    while any() {
        if any() {
            sent = sent.wrapping_add(ring.push(sent).into());
        } else if let Some(value) = ring.pop() {
            assert_eq!(value, expected);
            expected = expected.wrapping_add(1);
        }
    }
}
