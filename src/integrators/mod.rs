//! Families of methods: reading their tables, discovering them, and searching for proofs.

pub mod certify;
pub mod coefficients;
pub mod discover;
pub mod shipped;
