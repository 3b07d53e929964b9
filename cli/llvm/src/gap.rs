//! What a run can meet that has no model.

use crate::reader::{Frame, Unread};
use std::fmt;

/// How many calls of one function may be under way.
pub(crate) const RECURSION: usize = 32;
/// The bytes in any object.
pub(crate) const OBJECT_SIZE: u64 = 1 << 20;
/// The bytes in a heap block whose size varies, or which is made in a loop with no bound.
pub(crate) const VARYING_BLOCK_SIZE: u64 = 256;
/// The different sets of heap blocks that there may be at one point of the code.
pub(crate) const HEAP_SHAPES: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reason {
    Unread(Unread),
    /// With its name.
    Foreign(String),
    /// Likewise, a static that the process may have changed before the proof starts.
    ProcessState(String),
    FloatingPoint,
    Layout,
    Recursion,
    LargeObject,
    GrowingHeap,
    Outside,
    Undefined,
    Abort,
    LongCode,
}

/// Something that is not modelled, and where a run meets it.
#[derive(Clone, Debug, PartialEq)]
pub struct Gap {
    pub(crate) reason: Reason,
    /// The innermost first.
    pub(crate) frames: Vec<Frame>,
}

/// The innermost line of the user's own, or else of anyone's.
pub(crate) fn own_frame(frames: &[Frame]) -> Option<&Frame> {
    let own = || frames.iter().filter(|frame| frame.is_local);
    own().find(|frame| frame.line > 0).or(own().next()).or(frames.first())
}

impl Gap {
    /// Where the user's code meets it.
    pub fn place(&self) -> Option<&Frame> {
        own_frame(&self.frames)
    }

    /// The function from elsewhere that the user's code is calling.
    fn entry(&self) -> Option<&Frame> {
        self.frames.iter().take_while(|frame| !frame.is_local).last()
    }

    /// What the standard library is doing, if that explains a call or a static.
    fn service(&self) -> Option<&'static str> {
        let services = [
            ("a thread", &["std::thread::", "std::sys::thread::"][..]),
            (
                "input or output",
                &["std::fs::", "std::io::", "std::net::", "std::sys::fs::", "std::sys::net::"],
            ),
            ("a clock", &["std::time::"]),
            ("a random seed", &["std::hash::random::", "std::sys::random::"]),
            ("the environment", &["std::env::"]),
        ];
        let mut names =
            self.frames.iter().rev().map(|frame| frame.function.trim_start_matches('<'));
        names.find_map(|name| {
            let is_in = |modules: &[&str]| modules.iter().any(|module| name.starts_with(module));
            services
                .iter()
                .find(|(_, modules)| is_in(modules) && !is_in(&["std::thread::local::"]))
                .map(|it| it.0)
        })
    }
}

/// What follows "a run reaches".
impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.reason {
            Reason::Foreign(_) | Reason::ProcessState(_) if let Some(service) = self.service() => {
                f.write_str(service)
            }
            Reason::Foreign(name) => write!(f, "the foreign `{name}`"),
            Reason::ProcessState(name) => write!(f, "`{name}`, which the process may have changed"),
            Reason::Unread(Unread::Foreign) => f.write_str("foreign code"),
            Reason::Unread(Unread::Assembly) => f.write_str("inline assembly"),
            Reason::Unread(Unread::Vector) => f.write_str("a SIMD operation"),
            Reason::Unread(Unread::Target) => {
                f.write_str("code for a target that is not 64-bit and little-endian")
            }
            Reason::Unread(Unread::Text(text)) => {
                write!(f, "compiler output that kmt does not know (`{text}`)")
            }
            Reason::FloatingPoint => f.write_str("floating point"),
            Reason::Layout => f.write_str("code that depends on where objects lie in memory"),
            Reason::Recursion => write!(f, "recursion more than {RECURSION} calls deep"),
            Reason::LargeObject => write!(f, "an object of more than {OBJECT_SIZE} bytes"),
            Reason::GrowingHeap => write!(
                f,
                "a heap past its bound ({VARYING_BLOCK_SIZE} bytes in a block that can grow, and {HEAP_SHAPES} different sets of blocks)"
            ),
            Reason::Outside => f.write_str("an access outside its object"),
            Reason::Undefined => f.write_str("undefined behaviour"),
            Reason::Abort => f.write_str("an abort"),
            Reason::LongCode => f.write_str("more code than kmt can unfold"),
        }?;
        match self.entry().filter(|&entry| Some(entry) != self.place()) {
            Some(entry) => write!(f, ", through `{}`", entry.function),
            None => Ok(()),
        }
    }
}
