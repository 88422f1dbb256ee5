//! The readers, compiled from the main crate's sources, where they are private.
#![allow(dead_code, unused_imports)]

#[path = "../../src/graphs"]
mod graphs {
    mod left_out;
    mod matching;
    mod parts;

    pub use left_out::cheapest_left_out;
    pub use parts::{components, induced};
}
#[path = "../../src/io/mod.rs"]
mod io;
#[path = "../../src/method.rs"]
mod method;
#[path = "../../src/stop.rs"]
mod stop;

#[path = "../../src/io/tests/any_bytes.rs"]
pub mod any_bytes;
