//! Parses a module's header and its top-level declarations.

use super::lexer::{Token, Tokens};
use super::statements;
use super::syntax::{Function, Invalid, Located, Module};
use super::variables::{parameters, variables};

pub fn parse(source: &str) -> Result<Module<'_>, Invalid> {
    let tokens = &mut Tokens::new(source)?;
    let mut module = header(tokens)?;
    loop {
        match tokens.peek() {
            Token::End => return Ok(module),
            Token::Directive("visible" | "extern" | "weak" | "common") => tokens.skip(),
            Token::Directive("file") => tokens.skip_line(),
            Token::Directive("pragma") => tokens.skip_past(';')?,
            Token::Directive("section") => tokens.skip_past('}')?,
            Token::Directive("entry" | "func") => module.functions.push(function(tokens)?),
            Token::Directive("global" | "const" | "shared") => {
                module.variables.extend(variables(tokens)?);
            }
            _ => return Err(tokens.expected("a variable or a function")),
        }
    }
}

fn header<'a>(tokens: &mut Tokens<'a>) -> Result<Module<'a>, Invalid> {
    let line = directive(tokens, "version")?;
    let value = tokens.take("a version such as 6.3", |token| {
        let Token::Number(text) = token else {
            return None;
        };
        let (major, minor) = text.split_once('.')?;
        Some((major.parse().ok()?, minor.parse().ok()?))
    })?;
    let version = Located { value, line };

    let line = directive(tokens, "target")?;
    let value = tokens.take("a target such as sm_75", |token| {
        let Token::Word(name) = token else {
            return None;
        };
        name.strip_prefix("sm_")?
            .trim_end_matches(['a', 'f'])
            .parse()
            .ok()
    })?;
    while tokens.accept_mark(',') {
        tokens.word()?;
    }
    let target = Located { value, line };

    let line = directive(tokens, "address_size")?;
    if tokens.integer()? != 64 {
        return Err(Invalid::at(line, "addresses must have 64 bits"));
    }
    Ok(Module {
        version,
        target,
        variables: Vec::new(),
        functions: Vec::new(),
    })
}

/// Takes a directive that must come next, and gives its line.
fn directive(tokens: &mut Tokens, name: &str) -> Result<u32, Invalid> {
    let line = tokens.line();
    tokens.take(&format!("`.{name}`"), |token| {
        (token == Token::Directive(name)).then_some(line)
    })
}

fn function<'a>(tokens: &mut Tokens<'a>) -> Result<Function<'a>, Invalid> {
    let (line, is_kernel) = (tokens.line(), tokens.peek() == Token::Directive("entry"));
    tokens.skip();
    let results = if is_kernel {
        Vec::new()
    } else {
        parameters(tokens)?
    };
    let mut function = Function {
        line,
        is_kernel,
        results,
        name: tokens.word()?,
        parameters: parameters(tokens)?,
        max_threads: None,
        required_threads: None,
        body: None,
    };
    while let Token::Directive(name) = tokens.peek() {
        match name {
            "maxntid" => function.max_threads = Some(dimensions(tokens)?),
            "reqntid" => function.required_threads = Some(dimensions(tokens)?),
            "minnctapersm" | "maxnctapersm" | "maxnreg" => _ = dimensions(tokens)?,
            "noreturn" => tokens.skip(),
            "pragma" => tokens.skip_past(';')?,
            _ => break,
        }
    }
    if !tokens.accept_mark(';') {
        function.body = Some(statements::body(tokens)?);
    }
    Ok(function)
}

/// A directive with up to three numbers.
fn dimensions(tokens: &mut Tokens) -> Result<[u32; 3], Invalid> {
    tokens.skip();
    let mut dimensions = [1; 3];
    for (axis, extent) in dimensions.iter_mut().enumerate() {
        if axis == 0 || tokens.accept_mark(',') {
            *extent = tokens.integer()?.try_into().unwrap_or(u32::MAX);
        }
    }
    Ok(dimensions)
}
