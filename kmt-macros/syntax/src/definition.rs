//! The `let` statements of scripts.
//!
//! ```text
//! let  = "let" (WORD ("(" WORD,* ")")? "=" term | NAME,+ ":" type | WORD ":" type "=" constant)
//! type = WORD | "enum" "{" NAME,+ "}" | "[" type ";" constant "]"
//! ```

use crate::parser::Parsed;
use crate::scope::{Meaning, Template};
use crate::token::Kind;
use crate::{
    Address, Atom, Builder, MAX_DIMENSIONS, MAX_ELEMENTS, Parser, Scalar, Span, SyntaxError, Type,
};
use crate::{Exact, Op, Postfix, abbreviate, nearest};
use std::collections::HashSet;

impl<'a> Parser<'a> {
    pub(crate) fn definition(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.advance();
        let next = self.upcoming().next().map_or("", |token| self.source(token.span));
        if next == "," || next.starts_with(':') && next != ":=" {
            self.declaration(builder)?;
            return self.end_of_statement();
        }
        let name = self.new_name()?;
        if self.eat(Kind::OpenParen) {
            return self.template(builder, &name);
        } else if !self.eat_text("=") {
            return Err(self.expected("`=`"));
        } else if let Some(error) = self.untyped_constant(builder, &name) {
            return Err(error.into());
        }
        let start = self.token.span;
        let result = self.whole_statement_term(builder);
        if result.is_err() {
            // The name gets some meaning, or each use of it would be an error too.
            builder.constant(true);
        }
        builder.bind(&name, start.to(self.previous()));
        self.scope.shadow(&name);
        result
    }

    fn whole_statement_term(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.statement_term(builder)?;
        if self.token.kind.ends_statement() {
            Ok(())
        } else {
            Err(self.expected_after_term("the next statement"))
        }
    }

    /// The error for `let MAX = 100`.
    fn untyped_constant(&mut self, builder: &dyn Builder<'a>, name: &str) -> Option<SyntaxError> {
        let mut lexer = self.lexer_after_token();
        let token = lexer.as_constant(self.token);
        let text = self.source(token.span);
        let value = Atom::of(token.kind, text).filter(|_| !matches!(text, "0" | "1"))?;
        let ty = match &value {
            Atom::Address(address) => address.family.name(),
            number => {
                let types = [
                    ("u32", 32, false),
                    ("i32", 32, true),
                    ("i128", 128, true),
                    ("u128", 128, false),
                ];
                let number = number.exact()?;
                types.into_iter().find(|&(_, bits, is_signed)| number.fits(bits, is_signed))?.0
            }
        };
        (lexer.next_token().kind.ends_statement() && !builder.is_term(&value)).then_some(())?;
        self.scope.push(name, Meaning::Value(value.into_owned(), None));
        let (name, text) = (abbreviate(name), abbreviate(text));
        let help = format!(
            "a constant has a type, as the variables of the theory `typed` do: write `let {name}: {ty} = {text}`"
        );
        Some(SyntaxError::new(token.span, format!("`{text}` is not a term")).with_help(help))
    }

    fn template(&mut self, builder: &dyn Builder<'a>, name: &str) -> Parsed {
        let mut seen = HashSet::new();
        let parameters = match self.token.kind {
            Kind::CloseParen => Vec::new(),
            _ => self.list(|parser| {
                let parameter = parser.new_name()?;
                distinct(&mut seen, &parameter, parser.previous()).map(|()| parameter)
            })?,
        };
        self.expect(Kind::CloseParen, "`,` or `)`")?;
        if !self.eat_text("=") {
            return Err(self.expected("`=`"));
        }
        let start = self.token.span;
        let result = self.skim(&parameters, Self::whole_statement_term);
        // Each use of a body with a mistake meets it again, at the same place.
        let body = start.range().start..self.token.span.range().start.max(start.range().start);
        let (abbreviations, lets) = (self.scope.len(), builder.let_count());
        self.scope.push(
            name,
            Meaning::Template(Template {
                parameters,
                body,
                is_imported: false,
                abbreviations,
                lets,
            }),
        );
        result
    }

    /// Reads variables with their type, or a constant.
    fn declaration(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        let is_word = self.token.kind == Kind::Word;
        let names = self.list(Self::variable_name)?;
        if !self.eat_colon() {
            return Err(self.expected("`,` or `:`"));
        }
        let ty = self.ty(0)?;
        if !self.eat_text("=") {
            for (name, span) in &names {
                if self.scope.value(name).is_some() {
                    return Err(taken(name, *span, "a constant"));
                }
                builder.declare(name, *span, &ty);
            }
            return Ok(());
        }
        match &names[..] {
            [(name, span)] if builder.is_declared(name) => Err(taken(name, *span, "a variable")),
            [(name, _)] if is_word && !matches!(&**name, "true" | "false") => {
                let (value, span) = self.bare_expression()?;
                let constant = constant_of(&ty, &value)
                    .ok_or_else(|| no_constant_of(&ty, self.source(span), span));
                // With a mistake too, or each use of the name would be an error.
                let meaning = constant.as_ref().unwrap_or(&Atom::Number(0)).clone();
                let scalar = match ty {
                    Type::Scalar(scalar) if builder.has_types() && meaning.exact().is_some() => {
                        Some(scalar)
                    }
                    _ => None,
                };
                self.scope.push(name, Meaning::Value(meaning, scalar));
                constant.map(drop)
            }
            _ => {
                Err(SyntaxError::new(names[0].1, "a constant has one name, which is a word").into())
            }
        }
    }

    fn ty(&mut self, depth: usize) -> Parsed<Type> {
        let (start, word) = (self.token.span, self.source(self.token.span));
        if self.eat(Kind::OpenBracket) {
            return self.array(start, depth);
        } else if self.eat_text("enum") {
            self.expect(Kind::OpenBrace, "`{`")?;
            let (mut members, mut seen) = (Vec::new(), HashSet::new());
            while members.is_empty() || self.eat(Kind::Comma) && self.token.kind != Kind::CloseBrace
            {
                let (member, span) = self.variable_name()?;
                distinct(&mut seen, &member, span)?;
                members.push(member);
            }
            return self.expect(Kind::CloseBrace, "`,` or `}`").map(|()| Type::Enum(members));
        }
        let Some(scalar) = Scalar::named(word) else {
            let help = match nearest(word, ["bool", "ipv4", "ipv6", "enum"]) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => "write `bool`, `u1` to `u128`, `i2` to `i128`, `ipv4`, `ipv6`, `mac`, `enum { a, b }` or `[u8; 4]`".into(),
            };
            return Err(self.expected("a type").with_help(help).into());
        };
        self.advance();
        Ok(Type::Scalar(scalar))
    }

    fn array(&mut self, start: Span, depth: usize) -> Parsed<Type> {
        if depth == MAX_DIMENSIONS {
            return Err(SyntaxError::new(
                start,
                format!("an array has at most {MAX_DIMENSIONS} dimensions"),
            )
            .into());
        }
        let element = self.ty(depth + 1)?;
        self.expect(Kind::Semicolon, "`;` and a length")?;
        let length = self.number()?.filter(|it| it.fits(32, false)).map(|it| it.bits() as usize);
        self.expect(Kind::CloseBracket, "`]`")?;
        match length.filter(|&it| (1..=MAX_ELEMENTS / element.elements()).contains(&it)) {
            Some(length) => Ok(Type::Array(element.into(), length)),
            None => Err(SyntaxError::new(
                start.to(self.previous()),
                format!("an array holds from 1 to {MAX_ELEMENTS} values in all"),
            )
            .into()),
        }
    }
}

fn distinct(seen: &mut HashSet<String>, name: &str, span: Span) -> Parsed {
    if seen.insert(name.into()) {
        Ok(())
    } else {
        Err(SyntaxError::new(span, format!("`{}` is given twice", abbreviate(name))).into())
    }
}

fn taken(name: &str, span: Span, what: &str) -> Box<SyntaxError> {
    SyntaxError::new(span, format!("`{}` is {what} already", abbreviate(name)))
        .with_help("rename one of the two")
        .into()
}

/// What a constant of this type stands for, if `value` is one.
fn constant_of(ty: &Type, value: &Atom<'_>) -> Option<Atom<'static>> {
    match (ty, value) {
        (Type::Scalar(Scalar::Bool), Atom::Word(word))
            if matches!(&**word, "T" | "F" | "true" | "false") =>
        {
            Some(value.clone().into_owned())
        }
        (Type::Enum(members), Atom::Word(word)) if members.iter().any(|it| it == word) => {
            Some(value.clone().into_owned())
        }
        (Type::Enum(members), Atom::Quoted(name)) if members.contains(name) => {
            Some(value.clone().into_owned())
        }
        (Type::Scalar(Scalar::Address(_)), Atom::Quoted(text)) => {
            constant_of(ty, &Atom::Address(Address::parse(text)?))
        }
        (&Type::Scalar(Scalar::Address(family)), &Atom::Address(address)) => {
            (address.family == family).then_some(Atom::Address(address))
        }
        (&Type::Scalar(scalar), _) => {
            let ([least, greatest], number) = (scalar.ends()?, number_of(scalar, value)?);
            (!number.is_below(least) && !greatest.is_below(number)).then_some(())?;
            Some(match scalar {
                Scalar::Address(family) => {
                    Atom::Address(Address { family, bits: number.parts().1 })
                }
                _ => Atom::of_exact(number),
            })
        }
        _ => None,
    }
}

/// Only here is the type known, on which the complement of a number depends.
fn number_of(scalar: Scalar, value: &Atom<'_>) -> Option<Exact> {
    let Atom::Expression(steps) = value else { return value.exact() };
    let [least, greatest] = scalar.ends()?;
    let all_ones = Postfix::Operand(Atom::of_exact(least.apply(Op::Add, greatest)?));
    let steps = steps.iter().flat_map(|step| match step {
        Postfix::Operator(Op::Not) => vec![all_ones.clone(), Postfix::Operator(Op::Xor)],
        other => vec![other.clone()],
    });
    Atom::Expression(steps.collect()).folded().exact()
}

fn no_constant_of(ty: &Type, text: &str, span: Span) -> Box<SyntaxError> {
    let help = match ty {
        Type::Scalar(Scalar::Address(family)) => {
            format!("write an address of the type `{}`", family.name())
        }
        Type::Scalar(scalar) if let Some([least, greatest]) = scalar.ends() => {
            format!("it must be a number from {least} to {greatest}")
        }
        Type::Scalar(_) => "write `T` or `F`".into(),
        Type::Enum(_) => "write one of its members".into(),
        Type::Array(..) => {
            "an array cannot be a constant; declare it, and test its elements in the precondition"
                .into()
        }
    };
    SyntaxError::new(span, format!("`{}` is not a constant of this type", abbreviate(text)))
        .with_help(help)
        .into()
}
