//! Shows a result to people: as a few lines of text, or as one self-contained HTML page.

mod chart;
mod clustering;
mod drawing;
mod figures;
mod layout;
mod markup;
mod page;
mod summary;

pub use chart::{History, Moment};
pub use figures::Figures;
pub use page::Page;
pub use summary::{Summary, listed_clusters};
