//! Independent SAT, ILP and brute-force solvers.
