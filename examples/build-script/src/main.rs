//! Uses the theory that the build script has checked.

mod theory;

fn main() {
    println!("{}", kmt::kmt!(<theory::Door> lock(front); knock(front)));
}
