//! The search for one cluster, and the `each` lemma that there is none.

mod around;
mod grower;
mod hunt;
mod leaves;
mod question;

pub use around::{Limits, Seeker, Verdict, refutation};
pub use grower::Grower;
pub use hunt::{Hunt, Step};
pub use question::{Capacity, Ground, Question};

/// A search whose proof outgrows this gives up.
pub const MOST_PROOF_BYTES: usize = 1 << 28;
