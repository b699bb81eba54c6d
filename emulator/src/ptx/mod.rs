//! The syntax of PTX. Instructions stay as words here; `decode` gives them meaning.

mod declarations;
mod lexer;
mod statements;
mod syntax;
mod variables;

pub use declarations::parse;
pub use syntax::*;
