//! `call` and `invoke`.

use super::function::Body;
use super::instructions::FLOAT_FLAGS;
use super::ir::Operation;
use super::lexer::{Lexer, Token};
use super::types::Type;
use super::{Read, Unread};
use crate::bits::Width;

pub(super) const CONVENTIONS: &[&str] =
    &["ccc", "fastcc", "coldcc", "tailcc", "preserve_mostcc", "preserve_allcc", "preserve_nonecc"];

/// Promises, and ways to pass a value. `byval` is not here, since it makes a copy.
const ATTRIBUTES: &[&str] = &[
    "allocalign",
    "allocptr",
    "captures",
    "dead_on_return",
    "dead_on_unwind",
    "dereferenceable",
    "dereferenceable_or_null",
    "immarg",
    "initializes",
    "inreg",
    "noalias",
    "nocapture",
    "noext",
    "nofpclass",
    "nofree",
    "nonnull",
    "noundef",
    "range",
    "readnone",
    "readonly",
    "returned",
    "signext",
    "sret",
    "writable",
    "writeonly",
    "zeroext",
];

/// Intrinsics that do nothing to a run.
const HINTS: &[&str] = &[
    "llvm.assume",
    "llvm.dbg.",
    "llvm.donothing",
    "llvm.experimental.noalias.scope.decl",
    "llvm.prefetch",
    "llvm.sideeffect",
    "llvm.x86.sse2.pause",
];

pub(super) fn skip_attributes(lexer: &mut Lexer<'_>) {
    lexer.skip_words(ATTRIBUTES);
    while lexer.eat(Token::Word("align")) {
        lexer.next();
        lexer.skip_words(ATTRIBUTES);
    }
}

impl Body<'_, '_> {
    pub(super) fn call(&mut self) -> Read<()> {
        self.lexer.skip_words(FLOAT_FLAGS);
        self.lexer.skip_words(CONVENTIONS);
        skip_attributes(&mut self.lexer);
        let ty = self.ty()?;
        // Only a variadic function has its parameters here.
        self.lexer.skip_group();
        match self.lexer.peek() {
            Token::Global(name) if HINTS.iter().any(|hint| name.starts_with(hint)) => {
                self.lexer = Lexer::new("");
                return Ok(());
            }
            Token::Word("asm") => return self.black_box(&ty),
            _ => {}
        }
        let callee = self.value(&Type::integer(Width::POINTER))?[0];
        self.lexer.mark('(')?;
        let arguments = self.list(')', |this| {
            let ty = this.ty()?;
            skip_attributes(&mut this.lexer);
            this.value(&ty)
        })?;
        self.lexer.eat(Token::Attributes);
        let results = self.results(&ty)?;
        self.emit(Operation::Call { results, callee, arguments: arguments.concat() });
        Ok(())
    }

    /// Assembly with no instruction and no result is how `black_box` is made.
    fn black_box(&mut self, result: &Type) -> Read<()> {
        self.lexer.skip_words(&["asm", "sideeffect", "alignstack", "inteldialect"]);
        let is_empty = self.lexer.eat(Token::Text("")) && result.size == 0;
        if !(is_empty
            && self.lexer.eat(Token::Mark(','))
            && self.lexer.eat(Token::Text("r,~{memory}"))
            || is_empty && self.lexer.eat(Token::Text("~{memory}")))
        {
            return Err(Unread::Assembly);
        }
        self.lexer.skip_group();
        self.lexer.eat(Token::Attributes);
        Ok(())
    }
}
