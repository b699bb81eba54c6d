//! The ways in which decoding an instruction can fail.

use crate::ptx::Invalid;

/// Why an instruction was not decoded.
pub enum Rejection {
    Malformed(String),
    /// The emulator lacks this opcode, modifier or type.
    Unknown,
    /// The emulator lacks the feature named.
    Unsupported(String),
    /// A function that the instruction calls is malformed.
    InCallee(Invalid),
}

pub type Decoded<T = ()> = Result<T, Rejection>;

pub fn malformed<T>(message: impl Into<String>) -> Decoded<T> {
    Err(Rejection::Malformed(message.into()))
}

/// Treats the lack of a function for some name and type as an unknown instruction.
pub fn known<T>(found: Option<T>) -> Decoded<T> {
    found.ok_or(Rejection::Unknown)
}

pub fn exactly<const N: usize, T>(operands: &[T]) -> Decoded<&[T; N]> {
    operands
        .try_into()
        .or_else(|_| wrong_count(N, operands.len()))
}

pub fn wrong_count<T>(wanted: usize, found: usize) -> Decoded<T> {
    malformed(format!("expected {wanted} operands, found {found}"))
}
