//! Users' text: exact numbers, names, and errors that say where and why.

pub mod error;
pub mod limits;
pub mod memory;
mod name_table;
pub mod names;
pub mod number;
pub mod suggest;

pub use error::{Error, Result, counted, shown};
