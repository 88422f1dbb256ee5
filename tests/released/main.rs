//! What programs could rely on in a release. Add to these tests, and never change what they expect.

mod api;
mod commands;
