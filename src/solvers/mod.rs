//! The named methods: a folder per paper, the oracles, and the routines that the papers share.

pub mod bounded_size;
mod budget;
mod effort;
pub mod highly_connected;
pub mod kernel;
pub mod local_restrictions;
pub mod oracles;
pub mod splex_editing;
pub mod steps;
pub mod vertex_deletion;
