//! No text makes the reader of LLVM IR, or what follows it, panic or outrun its limits.
//! The input should define `@body`, as any function of a `*.kmt.ll` file does once it is renamed.

#![no_main]

use kmt_llvm::{Goal, Limits, Module};
use std::time::{Duration, Instant};

const PROOF: &str = r#"
target datalayout = "e-i64:64-i128:128"
@label = private constant [1 x i8] c"a"
@__kmt_proof_ = internal constant { ptr, ptr } { ptr @label, ptr @body }
!0 = distinct !DISubprogram(name: "__rdl_alloc")
"#;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let text = format!("{PROOF}{text}");
    let module = Module::new(&text);
    for proof in module.proofs().unwrap_or_default() {
        let limits =
            Limits { deadline: Some(Instant::now() + Duration::from_millis(30)), memory: 4 << 20 };
        if let Some(program) = proof.translate(limits) {
            drop(program.obvious_gap(limits).map(|gap| gap.to_string()));
            program.definitions(Goal::PanicOrGap).unwrap();
        }
    }
});
