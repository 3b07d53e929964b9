use kmt_proof::{Any, any, proof};

#[proof(unwind = 3)]
fn with_options() {}

#[proof]
struct NoFunction;

#[proof]
async fn awaited() {}

#[proof]
fn generic<T>(value: T) {}

#[proof]
fn borrowed(bytes: &[u8]) -> bool {
    bytes.is_empty()
}

#[proof]
#[should_panic(message = "text")]
fn misspelt() {}

#[derive(Any)]
enum Never {}

#[derive(Any)]
struct Named {
    name: String,
}

fn main() {
    let _: Named = any();
    let _ = any::<Never>;
}
