//! Families of methods: reading their tables, discovering them, and searching for proofs.

mod accuracy;
pub mod certify;
pub mod coefficients;
mod diagnosis;
pub mod discover;
mod number;
pub mod shipped;
mod source;
mod survey;
pub mod table;
