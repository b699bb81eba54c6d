//! Parses the body of a function.

use super::lexer::{Token, Tokens};
use super::syntax::{Body, Instruction, Invalid, Operand, Scope};
use super::variables::variables;

pub fn body<'a>(tokens: &mut Tokens<'a>) -> Result<Body<'a>, Invalid> {
    tokens.expect('{')?;
    let mut scopes = vec![Scope::default()];
    let mut instructions = Vec::new();
    let mut scope = 0;
    loop {
        let line = tokens.line();
        match tokens.peek() {
            Token::Mark('{') => {
                tokens.skip();
                scopes.push(Scope {
                    parent: Some(scope),
                    ..Scope::default()
                });
                scope = scopes.len() - 1;
            }
            Token::Mark('}') => {
                tokens.skip();
                match scopes[scope].parent {
                    Some(parent) => scope = parent,
                    None => {
                        return Ok(Body {
                            scopes,
                            instructions,
                            last_line: line,
                        });
                    }
                }
            }
            Token::Directive("loc") => tokens.skip_line(),
            Token::Directive("pragma") => tokens.skip_past(';')?,
            Token::Directive(_) => scopes[scope].variables.extend(variables(tokens)?),
            Token::Mark('@') | Token::Word(_) => {
                let guard = tokens.accept_mark('@').then(|| guard(tokens)).transpose()?;
                let word = tokens.word()?;
                if guard.is_none() && tokens.accept_mark(':') {
                    label(tokens, word, line, &mut scopes[scope], instructions.len())?;
                } else {
                    let operands = tokens.list(';', operand)?;
                    instructions.push(Instruction {
                        line,
                        scope,
                        guard,
                        opcode: word,
                        operands,
                    });
                }
            }
            _ => return Err(tokens.expected("an instruction or `}`")),
        }
    }
}

fn label<'a>(
    tokens: &mut Tokens<'a>,
    name: &'a str,
    line: u32,
    scope: &mut Scope<'a>,
    position: usize,
) -> Result<(), Invalid> {
    if tokens.accept(Token::Directive("branchtargets")) {
        scope
            .branch_tables
            .insert(name, tokens.list(';', Tokens::word)?);
    } else if matches!(
        tokens.peek(),
        Token::Directive("callprototype" | "calltargets")
    ) {
        tokens.skip_past(';')?;
    } else if scope.labels.insert(name, position).is_some() {
        return Err(Invalid::at(
            line,
            format!("the label `{name}` is defined twice"),
        ));
    }
    Ok(())
}

fn guard<'a>(tokens: &mut Tokens<'a>) -> Result<Operand<'a>, Invalid> {
    let form = if tokens.accept_mark('!') {
        Operand::Not
    } else {
        Operand::Name
    };
    tokens.word().map(form)
}

fn operand<'a>(tokens: &mut Tokens<'a>) -> Result<Operand<'a>, Invalid> {
    if tokens.accept_mark('{') {
        return tokens.list('}', scalar).map(Operand::Vector);
    }
    if tokens.accept_mark('(') {
        return tokens.list(')', scalar).map(Operand::List);
    }
    if tokens.accept_mark('[') {
        let address = match tokens.peek() {
            Token::Word(_) => Operand::Address(Some(tokens.word()?), tokens.displacement()?),
            _ => Operand::Address(None, tokens.integer()?),
        };
        tokens.expect(']')?;
        return Ok(address);
    }
    let first = scalar(tokens)?;
    if tokens.accept_mark('|') {
        return Ok(Operand::Pair(Box::new([first, scalar(tokens)?])));
    }
    Ok(first)
}

fn scalar<'a>(tokens: &mut Tokens<'a>) -> Result<Operand<'a>, Invalid> {
    match tokens.peek() {
        Token::Mark('!') => guard(tokens),
        Token::Word(name) => {
            tokens.skip();
            Ok(match tokens.displacement()? {
                0 => Operand::Name(name),
                offset => Operand::Displaced(name, offset),
            })
        }
        Token::Number(_) | Token::Mark('-') => tokens.literal().map(Operand::Literal),
        _ => Err(tokens.expected("an operand")),
    }
}
