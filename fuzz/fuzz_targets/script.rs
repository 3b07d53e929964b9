//! Any bytes are a script whose checks run within their limits, or get errors that point into them.
#![no_main]

use kmt::{Script, Solver};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = Script::decode(bytes.to_vec());
    match Script::parse(&text, &kmt_theories::catalog()) {
        Ok(script) => {
            for check in script.checks() {
                let verdict = check.decide(&Solver::new().memory_limit(1 << 18)).unwrap();
                assert!(text[check.span()].starts_with("check") && !verdict.to_string().is_empty());
            }
        }
        Err(error) => assert!(
            error.diagnostics().iter().all(|diagnostic| text.get(diagnostic.span()).is_some())
        ),
    }
});
