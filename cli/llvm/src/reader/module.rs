//! An index of a module's text. Most of that is the standard library, of which a proof reaches little.

use super::ir::{DebugId, Symbol};
use super::lexer::{Lexer, Token};
use super::{LINKAGE, Unread};
use crate::HashMap;
use std::fmt;
use std::sync::OnceLock;

/// A whole program, as LLVM IR.
pub struct Module<'m> {
    names: HashMap<&'m str, Symbol>,
    symbols: Vec<(&'m str, Definition<'m>)>,
    types: HashMap<&'m str, &'m str>,
    debug: HashMap<DebugId, &'m str>,
    layout: &'m str,
    /// The name of the unit that was compiled, as opposed to those that were linked into it.
    unit: &'m str,
    unit_file: OnceLock<Option<DebugId>>,
}

#[derive(Clone, Copy)]
enum Definition<'m> {
    /// From `define` to the last line of its body.
    Function(&'m str),
    /// What follows the `=`.
    Global(&'m str),
    Declared(&'m str),
}

/// What a symbol is called in Rust, without its hash.
pub(crate) fn demangled(name: &str) -> String {
    format!("{:#}", rustc_demangle::demangle(name.trim_matches('"')))
}

fn first_global(text: &str) -> Option<&str> {
    let mut lexer = Lexer::new(text);
    loop {
        match lexer.next() {
            Token::Global(name) => return Some(name),
            Token::End => return None,
            _ => {}
        }
    }
}

/// What the global is another name for.
fn aliased(text: &str) -> Option<&str> {
    let mut lexer = Lexer::new(text);
    lexer.skip_words(LINKAGE);
    lexer.skip_words(&["unnamed_addr", "local_unnamed_addr"]);
    lexer.eat(Token::Word("alias")).then(|| text.rsplit_once(", ptr @"))??;
    first_global(text)
}

impl<'m> Module<'m> {
    /// Notes where each definition is. Nothing is parsed until a proof reaches it.
    pub fn new(text: &'m str) -> Self {
        let (names, types, debug) = Default::default();
        let mut module = Self {
            names,
            symbols: Vec::new(),
            types,
            debug,
            layout: "",
            unit: "",
            unit_file: OnceLock::new(),
        };
        let mut rest = text;
        while !rest.is_empty() {
            let end = if rest.starts_with("define ") { "\n}" } else { "\n" };
            let statement;
            (statement, rest) = rest.split_once(end).unwrap_or((rest, ""));
            module.note(statement);
        }
        for &(name, definition) in &module.symbols {
            if let Definition::Global(text) = definition
                && let Some(target) = aliased(text).and_then(|target| module.symbol(target))
            {
                module.names.insert(name, target);
            }
        }
        module
    }

    fn note(&mut self, statement: &'m str) {
        let mut lexer = Lexer::new(statement);
        let (first, value) = (lexer.next(), lexer.after('='));
        let (name, definition) = match (first, value) {
            (Token::Word("define"), _) => {
                (first_global(statement), Definition::Function(statement))
            }
            (Token::Word("declare"), _) => {
                (first_global(statement), Definition::Declared(statement))
            }
            (Token::Global(name), Some(value)) => (Some(name), Definition::Global(value)),
            (Token::Local(name), Some(value)) => {
                return self.types.extend(value.strip_prefix(" type ").map(|ty| (name, ty)));
            }
            (Token::Metadata(number), Some(value)) => {
                return self.debug.extend(number.parse().map(|number| (DebugId(number), value)));
            }
            (Token::Word("source_filename"), Some(value)) => {
                return self.unit = value.trim().trim_matches('"');
            }
            _ => {
                return self.layout =
                    statement.strip_prefix("target datalayout = ").unwrap_or(self.layout);
            }
        };
        if let Some(name) = name {
            self.names.insert(name, Symbol(self.symbols.len()));
            self.symbols.push((name, definition));
        }
    }

    /// The reader knows one layout: little-endian, with 64-bit pointers and integers aligned to their size.
    pub(crate) fn check_layout(&self) -> Result<(), Unread> {
        let parts: Vec<_> = self.layout.trim().trim_matches('"').split('-').collect();
        let is_odd =
            |part: &&str| ["p:", "p0:", "A", "P", "G"].iter().any(|start| part.starts_with(start));
        let is_known = ["e", "i64:64", "i128:128"].iter().all(|part| parts.contains(part));
        if is_known && !parts.iter().any(is_odd) { Ok(()) } else { Err(Unread::Target) }
    }

    /// Whether code runs before `main`, other than the standard library's.
    pub(crate) fn has_constructors(&self) -> bool {
        let sections = [
            "section \".init_array",
            "section \".preinit_array",
            "section \".ctors",
            "__mod_init_func",
            "section \".CRT$XC",
        ];
        self.symbols.iter().any(|&(name, definition)| {
            matches!(definition, Definition::Global(text) if sections.iter().any(|section| text.contains(section)))
                && !demangled(name).starts_with("std::")
                || name == "llvm.global_ctors"
        })
    }

    /// The default one leaves its name in the debug information, wherever it has been inlined.
    pub(crate) fn has_own_allocator(&self) -> bool {
        !self
            .debug
            .values()
            .any(|text| text.starts_with(" distinct !DISubprogram(name: \"__rdl_alloc\""))
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.symbols.len()).map(Symbol)
    }

    pub(super) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.names.get(name).copied()
    }

    /// As the linker has it.
    pub(crate) fn name(&self, symbol: Symbol) -> &'m str {
        self.symbols[symbol.0].0
    }

    /// Whether it is a function from elsewhere whose address cannot be null.
    pub(crate) fn is_always_linked(&self, symbol: Symbol) -> bool {
        matches!(self.symbols[symbol.0].1, Definition::Declared(text) if !text.contains("extern_weak"))
    }

    pub(crate) fn function_text(&self, symbol: Symbol) -> Option<&'m str> {
        match self.symbols[symbol.0].1 {
            Definition::Function(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn global_text(&self, symbol: Symbol) -> Option<&'m str> {
        match self.symbols[symbol.0].1 {
            Definition::Global(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn type_text(&self, name: &str) -> Option<&'m str> {
        self.types.get(name).copied()
    }

    /// The node for the file of the unit that was compiled.
    pub(super) fn unit_file(&self) -> Option<DebugId> {
        let is_it = |text: &str| text.starts_with(" !DIFile(") && text.contains(self.unit);
        *self.unit_file.get_or_init(|| {
            self.debug.iter().filter(|node| is_it(node.1)).map(|node| *node.0).min_by_key(|id| id.0)
        })
    }

    pub(super) fn debug_text(&self, id: DebugId) -> Option<&'m str> {
        self.debug.get(&id).copied()
    }
}

impl fmt::Debug for Module<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Module").finish_non_exhaustive()
    }
}
