//! Reads the LLVM IR of a proof, and makes a term of it for `cargo kmt`.

mod bits;
mod value;

type HashMap<K, V> = std::collections::HashMap<K, V>;
