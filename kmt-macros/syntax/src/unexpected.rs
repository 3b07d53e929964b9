//! What to say when the next token does not fit the grammar.

use crate::Address;
use crate::arithmetic::{Bracket, Symbols};
use crate::token::{Flaw, Kind};
use crate::{Parser, Span, SyntaxError, abbreviate, is_unprintable, name};

impl Parser<'_> {
    #[cold]
    pub(crate) fn expected(&self, what: &str) -> Box<SyntaxError> {
        if let Some(error) = self
            .misspelt_address()
            .or_else(|| self.missing_parentheses())
            .or_else(|| self.unquoted_name())
        {
            return error.into();
        }
        let found = abbreviate(self.source(self.token.span));
        let mut error = match self.token.kind {
            Kind::Invalid(flaw) => {
                return flawed(flaw, self.token.span, self.source(self.token.span)).into();
            }
            Kind::End if self.previous() == Span::default() => {
                SyntaxError::new(self.previous(), format!("expected {what}, found nothing"))
            }
            // The mistake is on the line that stops short, not on the next statement's.
            kind if kind.ends_statement() => {
                let last = abbreviate(self.source(self.previous()));
                SyntaxError::new(self.previous(), format!("expected {what} after `{last}`"))
            }
            _ => SyntaxError::new(self.token.span, format!("expected {what}, found `{found}`")),
        };
        let help = match (self.source(self.previous()), &*found) {
            (_, "&&" | "&" | "and") => "write `;`, which is \"and\" on tests",
            (_, "||" | "|" | "or") => "write `+`, which is choice, and \"or\" on tests",
            ("..=", _) => "a range is two numbers or addresses, as in `1..=3`",
            (_, "as") => "a cast goes in parentheses, as in `x := (y as u8)`",
            ("goto", _) => "a label starts with `'`, as in `'top: p; goto 'top`",
            ("for" | "any", _) => "write `for i in 0..4 { p }` or `any i in 0..4 { p }`",
            (low, high) if is_number(low) && high.strip_prefix('-').is_some_and(is_number) => {
                "a range is written as in `1..=3`"
            }
            (":=", "!") => "to negate a boolean, write `flip(b)`",
            (_, "~") => {
                "write `(!x)` for the complement of a machine integer, and `not a` for a test"
            }
            ("mut", _) => "a variable needs no `let`: write `x := 1`",
            (";", _) => "`;` stands between two terms, or last in a block",
            ("{", "}") => "the program that does nothing is `1`",
            (_, "then" | "do") => "write `if a { p } else { q }` or `while a { p }`",
            _ => return error.into(),
        };
        error.help = Some(help.into());
        error.into()
    }

    #[cold]
    pub(crate) fn expected_after_term(&self, what: &str) -> Box<SyntaxError> {
        let mut error = self.expected(what);
        let kind = self.token.kind;
        if kind.is_atom()
            || matches!(kind, Kind::Label | Kind::If | Kind::While | Kind::Not | Kind::OpenParen)
        {
            let help = match self.source(self.previous()) {
                "}" => "add `;` after the `}`",
                _ => "join terms with `;` (sequence) or `+` (choice)",
            };
            error.help.get_or_insert(help.into());
        }
        error
    }

    #[cold]
    pub(crate) fn expected_in_expression(&self, symbols: &Symbols<'_>) -> Box<SyntaxError> {
        let mut error = self.expected(match symbols.open.last() {
            _ if symbols.wants_operand => "a name, a number or `(`",
            Some(Bracket::Index) => "an operator or `]`",
            Some(Bracket::Condition) => "an operator or `{`",
            Some(Bracket::Then) => "an operator or `} else`",
            Some(Bracket::Else) => "an operator or `}`",
            _ => "an operator or `)`",
        });
        if !matches!(self.token.kind, Kind::Invalid(_)) && error.span == self.token.span {
            let help = match self.source(self.token.span) {
                "=" => "within an expression, write `==`",
                "as" => "`as` takes a type such as `u8`, `i32` or `ipv4`",
                _ => {
                    "an expression has names and numbers under `- ! * / % + << >> & ^ |`, and in the theory `typed` also `as`, comparisons, `&&`, `||` and `if`"
                }
            };
            error.help = Some(help.into());
        }
        error
    }

    /// The text around the start of the present token whose bytes all belong.
    fn run_around(&self, belongs: fn(u8) -> bool) -> Span {
        let (bytes, at) = (self.text.as_bytes(), self.token.span.range().start);
        let before = bytes[..at].iter().rev().take(64).take_while(|&&it| belongs(it)).count();
        Span::new(
            at - before,
            at + bytes[at..].iter().take(64).take_while(|&&it| belongs(it)).count(),
        )
    }

    /// The error for `eth1.110` or `br-lan`, if the present token is part of one.
    fn unquoted_name(&self) -> Option<SyntaxError> {
        let span = self.run_around(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte));
        let text = Some(self.source(span)).filter(|text| name::is_dashed(text))?;
        let error = SyntaxError::new(span, format!("`{text}` is not one word"));
        (span.range().start < self.token.span.range().start)
            .then(|| error.with_help(format!("if it is a name, quote it: `\"{text}\"`")))
    }

    /// The error for an address that is not read as one here, if the present token is part of it.
    fn misspelt_address(&self) -> Option<SyntaxError> {
        let span = self.run_around(|byte| byte.is_ascii_alphanumeric() || b":.-".contains(&byte));
        let text = self.source(span);
        let has_groups = |separator, count, digits| {
            let is_group =
                |it: &str| it.len() == digits && it.bytes().all(|b| b.is_ascii_hexdigit());
            text.split(separator).count() == count && text.split(separator).all(is_group)
        };
        if has_groups('-', 6, 2) || has_groups('.', 3, 4) {
            let bits = u128::from_str_radix(&text.replace(['-', '.'], ""), 16).ok()?;
            let help = format!(
                "the theory `typed` has such addresses, written `{}`",
                Address { family: crate::Family::Mac, bits }
            );
            return Some(
                SyntaxError::new(span, format!("`{text}` is a MAC address without colons"))
                    .with_help(help),
            );
        }
        let is_split = span != self.token.span && text.len() > 2 && text.contains(':');
        Address::parse(text)
            .filter(|_| is_split && span.range().end > self.token.span.range().start)?;
        let error = SyntaxError::new(span, format!("the address `{text}` cannot stand here"));
        Some(error.with_help(format!(
            "in the theory `typed`, compare a variable with it, as in `x = {text}`"
        )))
    }
}

fn is_number(text: &str) -> bool {
    text.parse::<u64>().is_ok()
}

fn flawed(flaw: Flaw, span: Span, text: &str) -> SyntaxError {
    match flaw {
        Flaw::Character => stray_character(span, text.chars().next().unwrap_or_default()),
        Flaw::Encoding => SyntaxError::new(
            span,
            "this text is in an unknown encoding, not UTF-8 or UTF-16",
        )
        .with_help(
            "a legacy code page can be skipped in comments but not read; save the file as UTF-8",
        ),
        Flaw::Number => {
            SyntaxError::new(span, format!("`{}` is not a number or an address", abbreviate(text)))
                .with_help("write a whole number such as `1_000`, or an address such as `10.0.0.1`")
        }
        Flaw::Escape => SyntaxError::new(span, "unknown escape in a quoted name")
            .with_help(r#"the escapes are \", \\, \n, \t, \u{...} and those of JSON"#),
        Flaw::OpenComment => {
            let opening = Span::new(span.range().start, span.range().start + 2);
            SyntaxError::new(opening, "this comment is never closed")
                .with_help("each `/*` needs its own `*/`")
        }
        Flaw::OpenRange => SyntaxError::new(span, "a range is written with `..=`")
            .with_help("name its first and its last number, as in `1..=3`"),
        Flaw::OpenQuote => SyntaxError::new(span, "this quoted name is never closed"),
    }
}

fn stray_character(span: Span, c: char) -> SyntaxError {
    let code = u32::from(c);
    let message = if c.is_control() {
        format!("unexpected control character U+{code:04X}")
    } else if is_unprintable(c) {
        format!("unexpected character U+{code:04X}")
    } else if c.is_ascii() {
        format!("unexpected character `{c}`")
    } else {
        format!("unexpected character `{c}` (U+{code:04X})")
    };
    let help = match c {
        '#' => "comments start with `//`, and only macros can splice with `#`",
        '“' | '”' | '‘' | '’' | '\'' => "quote a name with plain double quotes",
        '−' | '–' | '—' => "this is not the ASCII `-`",
        _ => return SyntaxError::new(span, message),
    };
    SyntaxError::new(span, message).with_help(help)
}
