//! The certificate file. `docs/certificates.md` describes it.

pub mod as_words;
mod file;
pub mod frame;
pub mod records;
mod short;
mod strict_json;
pub mod words;

pub use file::Certificate;
pub use short::Short;
