//! The numbers that a piece of source code assigns, in Julia, Python, C, Fortran, MATLAB or Rust.
//!
//! This is no interpreter of any of them. It reads assignments, arithmetic and the calls that only convert
//! a number, and refuses whatever else could change a value.

mod calls;
mod expression;
mod lexer;
mod statement;
mod value;

pub use statement::{Binding, Program, read};
pub use value::Value;

/// A byte offset and what is wrong there.
pub type Complaint = (usize, String);
