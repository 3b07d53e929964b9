//! From debug information to places in the source.

use super::ir::DebugId;
use super::lexer::{Lexer, Token, unescape};
use super::{Module, PROOF_HOLDER, demangled};
use std::path::PathBuf;

/// Chains of scopes and of inlined calls are cut here, in case one is a cycle.
const CHAIN: usize = 500;

/// A line of a function.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// Its path in Rust.
    pub function: String,
    /// From the root of the workspace, if it is in that.
    pub file: String,
    /// From 1, or 0 where the optimizer has merged several.
    pub line: u32,
    pub(crate) is_local: bool,
}

impl<'m> Module<'m> {
    /// The innermost first.
    pub(crate) fn frames(&self, location: DebugId) -> Vec<Frame> {
        self.chain(location, "inlinedAt").filter_map(|location| self.frame(location)).collect()
    }

    pub(crate) fn frame(&self, location: DebugId) -> Option<Frame> {
        let in_scopes =
            |key| self.chain(location, "scope").find_map(|scope| self.field(scope, key));
        let line = match self.field(location, "line") {
            Some(Token::Word(line)) => line.parse().ok()?,
            _ => 0,
        };
        let (file, folder) =
            (link(in_scopes("file")?)?, |file| text(self.field(file, "directory")?));
        let name = PathBuf::from(text(self.field(file, "filename")?)?);
        // Cargo compiles each member of a workspace from its root.
        let is_local = name.is_relative() && folder(file) == self.unit_file().and_then(folder);
        let path = if is_local { name } else { PathBuf::from(folder(file)?).join(name) };
        let function = demangled(&text(in_scopes("linkageName").or_else(|| in_scopes("name"))?)?);
        let path_parts = function.split("::").filter(|part| !part.starts_with(PROOF_HOLDER));
        Some(Frame {
            function: path_parts.collect::<Vec<_>>().join("::"),
            file: path.display().to_string(),
            line,
            is_local,
        })
    }

    fn chain(&self, first: DebugId, key: &'static str) -> impl Iterator<Item = DebugId> {
        std::iter::successors(Some(first), move |&node| link(self.field(node, key)?)).take(CHAIN)
    }

    fn field(&self, node: DebugId, key: &str) -> Option<Token<'m>> {
        let mut lexer = Lexer::new(self.debug_text(node)?);
        loop {
            match lexer.next() {
                Token::Word(word) if word == key && lexer.eat(Token::Mark(':')) => {
                    return Some(lexer.next());
                }
                Token::End => return None,
                _ => {}
            }
        }
    }
}

fn link(token: Token<'_>) -> Option<DebugId> {
    let Token::Metadata(number) = token else { return None };
    number.parse().ok().map(DebugId)
}

fn text(token: Token<'_>) -> Option<String> {
    let Token::Text(text) = token else { return None };
    Some(String::from_utf8_lossy(&unescape(text).ok()?).into_owned())
}

/// Where an instruction comes from.
pub(super) fn location(statement: &str) -> Option<DebugId> {
    link(Lexer::new(statement.rsplit_once(", !dbg ")?.1).next())
}
