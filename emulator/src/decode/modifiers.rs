//! The dotted words after an opcode. Decoding takes those it understands; any left over make the
//! instruction unknown, so that none is ever ignored by accident.

use super::rejection::{Decoded, known};
use crate::ptx::{Space, Type};

pub struct Modifiers<'a>(Vec<&'a str>);

impl<'a> Modifiers<'a> {
    /// The instruction's name and its modifiers.
    pub fn split(opcode: &'a str) -> (&'a str, Self) {
        let mut words = opcode.split('.');
        (words.next().unwrap_or_default(), Self(words.collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(&name)
    }

    /// Takes the first modifier of which `read` makes something.
    pub fn take_with<T>(&mut self, read: impl Fn(&'a str) -> Option<T>) -> Option<T> {
        let (index, value) =
            (self.0.iter().enumerate()).find_map(|(index, word)| Some((index, read(word)?)))?;
        self.0.remove(index);
        Some(value)
    }

    pub fn take(&mut self, name: &str) -> bool {
        self.take_any(&[name]).is_some()
    }

    pub fn take_any(&mut self, names: &[&str]) -> Option<&'a str> {
        self.take_with(|word| names.contains(&word).then_some(word))
    }

    pub fn choose<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        self.take_with(|word| {
            choices
                .iter()
                .find(|choice| choice.0 == word)
                .map(|choice| choice.1)
        })
    }

    pub fn ty(&mut self) -> Decoded<Type> {
        known(self.take_with(Type::named))
    }

    pub fn space(&mut self) -> Space {
        let addressable = |word| Space::named(word).filter(|&space| space != Space::Register);
        self.take_with(addressable).unwrap_or(Space::Generic)
    }
}
