//! Parses declarations of variables and parameters.

use super::lexer::{Token, Tokens};
use super::syntax::{Initial, Invalid, Literal, Space, Type, Variable};

/// Keeps sums of sizes far from overflow.
const LARGEST_VARIABLE: u64 = 1 << 32;

pub fn parameters<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Variable<'a>>, Invalid> {
    if !tokens.accept_mark('(') {
        return Ok(Vec::new());
    }
    tokens.list(')', |tokens| {
        if !matches!(tokens.peek(), Token::Directive("param" | "reg")) {
            return Err(tokens.expected("`.param` or `.reg`"));
        }
        let element = element(tokens)?;
        variable(tokens, element)
    })
}

/// A declaration of one or more variables, with its semicolon.
pub fn variables<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Variable<'a>>, Invalid> {
    let element = element(tokens)?;
    tokens.list(';', |tokens| variable(tokens, element))
}

/// What a declaration says before its names.
#[derive(Clone, Copy)]
struct Element {
    space: Space,
    ty: Type,
    bytes: u64,
    align: u64,
}

fn element(tokens: &mut Tokens) -> Result<Element, Invalid> {
    let line = tokens.line();
    let space = tokens.take("a state space", |token| match token {
        Token::Directive(name) => Space::named(name),
        _ => None,
    })?;
    let (mut ty, mut align, mut vector, mut is_pointer) = (None, None, 1, false);
    while let Token::Directive(name) = tokens.peek() {
        tokens.skip();
        match name {
            // After `.ptr`, a space and an alignment describe what is pointed to.
            "ptr" => is_pointer = true,
            "align" if is_pointer => _ = tokens.integer()?,
            _ if is_pointer && Space::named(name).is_some() => {}
            "align" => align = Some(tokens.integer()?),
            "v2" if space != Space::Register => vector = 2,
            "v4" if space != Space::Register => vector = 4,
            _ => {
                let unsupported = || Invalid::at(line, format!("`.{name}` is not supported here"));
                ty = Some(Type::named(name).ok_or_else(unsupported)?);
            }
        }
    }
    let ty = ty.ok_or_else(|| tokens.expected("a type"))?;
    let bytes = vector * u64::from(ty.bytes);
    let align = align.unwrap_or(bytes);
    if !align.is_power_of_two() || align > LARGEST_VARIABLE {
        return Err(Invalid::at(
            line,
            format!("{align} is not a valid alignment"),
        ));
    }
    Ok(Element {
        space,
        ty,
        bytes,
        align,
    })
}

fn variable<'a>(tokens: &mut Tokens<'a>, element: Element) -> Result<Variable<'a>, Invalid> {
    let Element {
        space,
        ty,
        mut bytes,
        align,
    } = element;
    let (line, name) = (tokens.line(), tokens.word()?);
    let mut numbered = None;
    if tokens.accept_mark('<') {
        numbered = Some(tokens.integer()?);
        tokens.expect('>')?;
    }
    while tokens.accept_mark('[') {
        let length = if tokens.peek() == Token::Mark(']') {
            0
        } else {
            tokens.integer()?
        };
        bytes = bytes.saturating_mul(length);
        tokens.expect(']')?;
    }
    let initial = if tokens.accept_mark('=') {
        initial_values(tokens)?
    } else {
        Vec::new()
    };
    let initial_bytes = initial.len() as u64 * u64::from(ty.bytes);
    if bytes == 0 {
        bytes = initial_bytes;
    }
    let problem = if bytes > LARGEST_VARIABLE {
        "is too large"
    } else if initial_bytes > bytes {
        "has more initial values than elements"
    } else if !initial.is_empty() && !matches!(space, Space::Global | Space::Constant) {
        "cannot have an initial value in this state space"
    } else {
        return Ok(Variable {
            name,
            line,
            space,
            ty,
            align,
            bytes,
            numbered,
            initial,
        });
    };
    Err(Invalid::at(line, format!("`{name}` {problem}")))
}

fn initial_values<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Initial<'a>>, Invalid> {
    if tokens.accept_mark('{') {
        tokens.list('}', initial_value)
    } else {
        Ok(vec![initial_value(tokens)?])
    }
}

fn initial_value<'a>(tokens: &mut Tokens<'a>) -> Result<Initial<'a>, Invalid> {
    if matches!(tokens.peek(), Token::Word(_)) {
        return initial_address(tokens, u64::MAX);
    }
    match tokens.literal()? {
        Literal::Integer(mask) if mask != 0 && tokens.accept_mark('(') => {
            let address = initial_address(tokens, mask)?;
            tokens.expect(')')?;
            Ok(address)
        }
        literal => Ok(Initial::Literal(literal)),
    }
}

fn initial_address<'a>(tokens: &mut Tokens<'a>, mask: u64) -> Result<Initial<'a>, Invalid> {
    let mut symbol = tokens.word()?;
    let generic = symbol == "generic" && tokens.accept_mark('(');
    if generic {
        symbol = tokens.word()?;
        tokens.expect(')')?;
    }
    Ok(Initial::Address {
        symbol,
        offset: tokens.displacement()?,
        generic,
        mask,
    })
}
