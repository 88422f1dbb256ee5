//! The ways to describe a clustering that several problems share.

pub mod columns;
pub mod one_cluster;
pub mod pairs;
