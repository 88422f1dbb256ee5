//! Shows a result: as a few lines of text, as one self-contained HTML page, or as JSON.

mod chart;
mod clustering;
mod drawing;
pub mod fields;
mod figures;
mod layout;
mod markup;
mod page;
mod summary;

pub use figures::Figures;
pub use page::Page;
pub use summary::{Summary, text};
