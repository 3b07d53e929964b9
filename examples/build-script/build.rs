//! Fails the build, with the witness, if a fact about the crate's theory is false.

#[path = "src/theory.rs"]
mod theory;

fn main() {
    println!("cargo::rerun-if-changed=src/theory.rs");
    kmt::check_laws::<theory::Door>().unwrap();
    kmt::assert_empty!(<theory::Door> lock(d); (lock(d) + knock(d))*; open(d));
}
