//! What one field can hold.

pub(crate) mod dates;
pub(crate) mod names;
pub(crate) mod number;
pub(crate) mod text;
pub(crate) mod time;
pub(crate) mod value;
