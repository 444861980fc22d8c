//! Families of methods: reading their tables, discovering them, and searching for proofs.

pub mod certify;
pub mod coefficients;
pub mod discover;
mod number;
pub mod shipped;
mod source;
