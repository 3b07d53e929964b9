//! The tokens of one statement.

use super::{Read, Unread};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'m> {
    /// A keyword, a type or a number.
    Word(&'m str),
    /// `%name`. A name keeps its quotes, which it has everywhere or nowhere.
    Local(&'m str),
    /// `@name`
    Global(&'m str),
    /// `!name`
    Metadata(&'m str),
    /// `#number`
    Attributes,
    /// What is between quotes.
    Text(&'m str),
    Mark(char),
    End,
}

#[derive(Clone)]
pub(super) struct Lexer<'m>(&'m str);

/// The length of the name at the start of `text`.
fn name_length(text: &str) -> usize {
    match text.strip_prefix('"') {
        Some(quoted) => quoted.find('"').map_or(0, |length| length + 2),
        None => text
            .bytes()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"-+$._".contains(byte))
            .count(),
    }
}

impl<'m> Lexer<'m> {
    pub(super) fn new(text: &'m str) -> Self {
        Self(text)
    }

    pub(super) fn next(&mut self) -> Token<'m> {
        let text = self.0.trim_ascii_start();
        let mut chars = text.chars();
        let Some(first) = chars.next().filter(|&first| first != ';') else { return Token::End };
        let after = chars.as_str();
        let name = if "%@!#".contains(first) { after } else { text };
        let (name, rest) = name.split_at(name_length(name));
        self.0 = if name.is_empty() { after } else { rest };
        match first {
            '!' => Token::Metadata(name),
            _ if name.is_empty() => Token::Mark(first),
            '%' => Token::Local(name),
            '@' => Token::Global(name),
            '#' => Token::Attributes,
            '"' => Token::Text(&name[1..name.len() - 1]),
            _ => Token::Word(name),
        }
    }

    pub(super) fn peek(&self) -> Token<'m> {
        self.clone().next()
    }

    pub(super) fn eat(&mut self, token: Token<'_>) -> bool {
        self.eat_if(|next| next == token)
    }

    pub(super) fn eat_if(&mut self, is_wanted: impl FnOnce(Token<'m>) -> bool) -> bool {
        let mut after = self.clone();
        let is_there = is_wanted(after.next());
        if is_there {
            *self = after;
        }
        is_there
    }

    /// The text after this mark, if it comes next.
    pub(super) fn after(&mut self, mark: char) -> Option<&'m str> {
        self.eat(Token::Mark(mark)).then_some(self.0)
    }

    pub(super) fn expect(&mut self, token: Token<'_>) -> Read<()> {
        if self.eat(token) { Ok(()) } else { Err(self.surprise()) }
    }

    pub(super) fn mark(&mut self, mark: char) -> Read<()> {
        self.expect(Token::Mark(mark))
    }

    pub(super) fn word(&mut self) -> Read<&'m str> {
        match self.next() {
            Token::Word(word) => Ok(word),
            other => Err(other.unread()),
        }
    }

    pub(super) fn number(&mut self) -> Read<u64> {
        let word = self.word()?;
        word.parse().map_err(|_| Unread::text(word))
    }

    /// Passes any of these words, with what it has in parentheses.
    pub(super) fn skip_words(&mut self, known: &[&str]) {
        while self.eat_if(|next| matches!(next, Token::Word(word) if known.contains(&word))) {
            if self.0.starts_with('(') {
                self.skip_group();
            }
        }
    }

    /// Passes what is in parentheses, if they come next.
    pub(super) fn skip_group(&mut self) {
        let mut depth = usize::from(self.eat(Token::Mark('(')));
        while depth > 0 {
            match self.next() {
                Token::Mark('(') => depth += 1,
                Token::Mark(')') => depth -= 1,
                Token::End => break,
                _ => {}
            }
        }
    }

    /// Items with commas between, up to and with `close`.
    pub(super) fn list<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(Token::Mark(close)) {
            if !items.is_empty() {
                self.mark(',')?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Whether a comma comes next, and then neither an alignment nor metadata. It is passed if so.
    pub(super) fn goes_on(&mut self) -> bool {
        let mut after = self.clone();
        after.eat(Token::Mark(','))
            && !matches!(after.peek(), Token::Metadata(_) | Token::Word("align"))
            && self.eat(Token::Mark(','))
    }

    /// Reads the end of a statement, and gives its alignment. Metadata is only ever a hint or a promise.
    pub(super) fn finish(&mut self) -> Read<Option<u64>> {
        let mut align = None;
        while self.eat(Token::Mark(',')) {
            match self.next() {
                Token::Word("align") => {
                    align = Some(self.number()?).filter(|n| n.is_power_of_two())
                }
                Token::Metadata(_) => return Ok(align),
                other => return Err(other.unread()),
            }
        }
        self.expect(Token::End).map(|()| align)
    }

    pub(super) fn surprise(&self) -> Unread {
        self.peek().unread()
    }
}

impl Token<'_> {
    pub(super) fn unread(self) -> Unread {
        match self {
            Self::Word(text)
            | Self::Local(text)
            | Self::Global(text)
            | Self::Metadata(text)
            | Self::Text(text) => Unread::text(text),
            Self::Mark(mark) => Unread::text(&mark.to_string()),
            Self::Attributes => Unread::text("#"),
            Self::End => Unread::text("the end of a line"),
        }
    }
}

/// The bytes that quoted text stands for.
pub(super) fn unescape(text: &str) -> Read<Vec<u8>> {
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let digits = escape.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        let (byte, length) = match digits {
            Some(byte) => (byte, 2),
            None if escape.starts_with('\\') => (b'\\', 1),
            None => return Err(Unread::text(escape)),
        };
        bytes.push(byte);
        rest = &escape[length..];
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}
