//! Instances that are built to reach the rules and cases which small random graphs miss.
//!
//! They have the sizes that those steps need, up to about 70 vertices, so only the methods that
//! they aim at get them, and a certificate gives the answer.

mod deletion;
mod editing;
mod highly_connected;
mod local;
mod sketch;

use clustercert_checker::Instance;

use crate::kind::Kind;
use crate::random::Random;

pub struct Aim {
    pub problems: &'static [Kind],
    /// With the kernel's name, if it is among them.
    pub methods: &'static [&'static str],
    /// Takes the problem, and the case's number, by which it goes through its variants in turn.
    pub draw: fn(Kind, usize, &mut Random) -> Instance,
}

pub fn aims(problem: Kind) -> impl Iterator<Item = &'static Aim> {
    let all = [editing::AIMS, deletion::AIMS, highly_connected::AIMS, local::AIMS].into_iter().flatten();
    all.filter(move |aim| aim.problems.contains(&problem))
}
