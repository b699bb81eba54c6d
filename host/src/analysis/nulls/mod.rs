//! Null models: ways to draw signs at random, against which a census is judged.

mod chain;
mod comparison;
mod components;
#[cfg(feature = "cuda")]
mod device;
mod draw;
mod expected;
mod fit;
mod model;
mod null;
mod rounds;

pub use chain::Mixing;
pub use comparison::{Comparison, Statistics};
pub use fit::Fit;
pub use model::{NullModel, shuffle_signs};
pub use null::Null;
