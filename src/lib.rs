//! Graph clustering whose answers come with a proof.
//!
//! [`solve`] finds a best clustering and proves it, [`certify`] judges a clustering that you bring,
//! and [`check`] verifies a certificate with no search.
//!
//! ```
//! use clustercert::{Graph, Options, Problem, Status, solve};
//!
//! let graph = Graph::read("examples/karate.gr")?;
//! let answer = solve(&Problem::cluster_editing(), &graph, &Options::default())?;
//! assert_eq!((answer.status(), answer.certified()), (Status::Optimal, true));
//! assert_eq!(answer.cost().unwrap().to_string(), "50");
//! # Ok::<(), clustercert::Error>(())
//! ```
#![warn(missing_docs)]

#[cfg(target_os = "linux")]
mod allocator;
mod api;
#[doc(hidden)]
pub mod binding;
mod certificate;
mod cli;
mod corpus;
mod crosscheck;
mod gap;
mod graphs;
mod io;
mod kind;
mod method;
mod prover;
mod random;
mod report;
mod request;
mod run;
mod solvers;
mod stop;
mod table;
mod text;

pub use api::*;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
mod library_page {}

/// The entry point of the `clustercert` program, which is not part of the API.
#[doc(hidden)]
pub use cli::main as command_line;

/// The allocator of that program and of the Python package, which is not part of the API either.
#[cfg(target_os = "linux")]
#[doc(hidden)]
pub use allocator::Allocator;

/// For the fuzz targets.
#[cfg(fuzzing)]
#[doc(hidden)]
pub use io::any_bytes;
