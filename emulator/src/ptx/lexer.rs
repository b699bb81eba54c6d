//! Cuts PTX into tokens, and hands them to the parser.

use super::syntax::{Invalid, Literal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// A name, or an opcode with its modifiers.
    Word(&'a str),
    /// Without its dot.
    Directive(&'a str),
    Number(&'a str),
    Text,
    Mark(char),
    End,
}

pub struct Tokens<'a> {
    /// In reverse, so that the next token is the last.
    unread: Vec<(Token<'a>, u32)>,
    last_line: u32,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Result<Self, Invalid> {
        let (mut rest, mut line) = (source, 1u32);
        let mut unread = Vec::new();
        while !rest.is_empty() {
            let (token, length) = first_token(rest).map_err(|why| Invalid::at(line, why))?;
            unread.extend(token.map(|token| (token, line)));
            line = line.saturating_add(rest[..length].matches('\n').count() as u32);
            rest = &rest[length..];
        }
        let last_line = unread.last().map_or(1, |&(_, line)| line);
        unread.reverse();
        Ok(Self { unread, last_line })
    }

    pub fn peek(&self) -> Token<'a> {
        self.unread.last().map_or(Token::End, |&(token, _)| token)
    }

    pub fn line(&self) -> u32 {
        self.unread.last().map_or(self.last_line, |&(_, line)| line)
    }

    pub fn skip(&mut self) {
        self.unread.pop();
    }

    /// Skips a directive that ends with its line rather than with a semicolon.
    pub fn skip_line(&mut self) {
        let line = self.line();
        while self.unread.pop_if(|(_, at)| *at == line).is_some() {}
    }

    pub fn skip_past(&mut self, mark: char) -> Result<(), Invalid> {
        while self.peek() != Token::Mark(mark) && self.unread.pop().is_some() {}
        self.expect(mark)
    }

    pub fn accept(&mut self, token: Token) -> bool {
        self.unread.pop_if(|(next, _)| *next == token).is_some()
    }

    pub fn accept_mark(&mut self, mark: char) -> bool {
        self.accept(Token::Mark(mark))
    }

    pub fn expect(&mut self, mark: char) -> Result<(), Invalid> {
        if self.accept_mark(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{mark}`")))
        }
    }

    pub fn expected(&self, wanted: &str) -> Invalid {
        let found = match self.peek() {
            Token::Word(text) | Token::Number(text) => format!("`{text}`"),
            Token::Directive(name) => format!("`.{name}`"),
            Token::Mark(mark) => format!("`{mark}`"),
            Token::Text => "a string".into(),
            Token::End => "the end of the module".into(),
        };
        Invalid::at(self.line(), format!("expected {wanted}, found {found}"))
    }

    /// Takes the next token if `read` makes something of it.
    pub fn take<T>(
        &mut self,
        wanted: &str,
        read: impl FnOnce(Token<'a>) -> Option<T>,
    ) -> Result<T, Invalid> {
        let value = read(self.peek()).ok_or_else(|| self.expected(wanted))?;
        self.skip();
        Ok(value)
    }

    pub fn word(&mut self) -> Result<&'a str, Invalid> {
        self.take("a name", |token| match token {
            Token::Word(word) => Some(word),
            _ => None,
        })
    }

    pub fn literal(&mut self) -> Result<Literal, Invalid> {
        let negative = self.accept_mark('-');
        let literal = self.take("a number", |token| match token {
            Token::Number(text) => number(text),
            _ => None,
        })?;
        Ok(match literal {
            _ if !negative => literal,
            Literal::Integer(value) => Literal::Integer(value.wrapping_neg()),
            Literal::Single(bits) => Literal::Single(bits ^ (1 << 31)),
            Literal::Double(bits) => Literal::Double(bits ^ (1 << 63)),
        })
    }

    pub fn integer(&mut self) -> Result<u64, Invalid> {
        let line = self.line();
        match self.literal()? {
            Literal::Integer(value) => Ok(value),
            _ => Err(Invalid::at(line, "expected an integer")),
        }
    }

    /// The `+4`, `+-4` or `-4` that may follow a name.
    pub fn displacement(&mut self) -> Result<u64, Invalid> {
        if self.accept_mark('+') || self.peek() == Token::Mark('-') {
            self.integer()
        } else {
            Ok(0)
        }
    }

    /// Items with commas between them, up to and including `close`.
    pub fn list<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Result<T, Invalid>,
    ) -> Result<Vec<T>, Invalid> {
        let mut items = Vec::new();
        while !self.accept_mark(close) {
            if !items.is_empty() && !self.accept_mark(',') {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}

/// The token that `text` starts with, or none for a blank or a comment, and its length.
fn first_token(text: &str) -> Result<(Option<Token<'_>>, usize), String> {
    let bytes = text.as_bytes();
    let through = |end: &str, from: usize, what: &str| {
        let at = text[from..]
            .find(end)
            .ok_or(format!("this {what} never ends"))?;
        Ok::<_, String>(from + at + end.len())
    };
    Ok(match bytes {
        [blank, ..] if blank.is_ascii_whitespace() => (None, 1),
        [b'/', b'/', ..] => (None, text.find('\n').unwrap_or(text.len())),
        [b'/', b'*', ..] => (None, through("*/", 2, "comment")?),
        [b'"', ..] => (Some(Token::Text), through("\"", 1, "string")?),
        [b'.', ..] => {
            let length = word_length(bytes, false);
            (Some(Token::Directive(&text[1..length])), length)
        }
        [b'0'..=b'9', ..] => {
            let mut length = word_length(bytes, true);
            if let ([mantissa @ .., b'e' | b'E'], [b'+' | b'-', ..]) = bytes.split_at(length)
                && mantissa
                    .iter()
                    .all(|&byte| byte.is_ascii_digit() || byte == b'.')
            {
                length += word_length(&bytes[length..], false);
            }
            (Some(Token::Number(&text[..length])), length)
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' | b'%', ..] => {
            let length = word_length(bytes, true);
            (Some(Token::Word(&text[..length])), length)
        }
        [mark, ..] if mark.is_ascii_punctuation() => (Some(Token::Mark(char::from(*mark))), 1),
        _ => {
            let stray = text.chars().next().unwrap_or_default();
            return Err(format!("unexpected character {stray:?}"));
        }
    })
}

fn word_length(bytes: &[u8], with_dots: bool) -> usize {
    let mut length = 1;
    loop {
        length += match bytes[length..] {
            [b':', b':', ..] => 2,
            [b'.', ..] if with_dots => 1,
            [byte, ..] if byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' => 1,
            _ => return length,
        };
    }
}

fn number(text: &str) -> Option<Literal> {
    let integer = |digits: &str, radix| {
        let digits = digits.strip_suffix('U').unwrap_or(digits);
        u64::from_str_radix(digits, radix)
            .ok()
            .map(Literal::Integer)
    };
    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => integer(digits, 16),
        Some(("0b" | "0B", digits)) => integer(digits, 2),
        Some(("0f" | "0F", digits)) => u32::from_str_radix(digits, 16).ok().map(Literal::Single),
        Some(("0d" | "0D", digits)) => u64::from_str_radix(digits, 16).ok().map(Literal::Double),
        _ if text.contains(['.', 'e', 'E']) => text
            .parse()
            .ok()
            .map(|value: f64| Literal::Double(value.to_bits())),
        _ => integer(text, if text.starts_with('0') { 8 } else { 10 }),
    }
}
