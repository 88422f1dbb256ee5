//! The checker cannot be fooled: its definitions, its rule, its limits and its program.

mod axioms;
mod damage;
mod definitions;
mod networks;
mod objective;
mod program;
mod refusals;
mod samples;
mod small;
mod without;
