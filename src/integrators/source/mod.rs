//! The numbers that a piece of source code assigns, in Julia, Python, C, Fortran, MATLAB or Rust.
//!
//! This is no interpreter of any of them. It reads assignments, arithmetic and the calls that only convert
//! a number, and refuses whatever else could change a value.

mod calls;
mod comments;
mod dialect;
mod expression;
mod lexer;
mod pitfalls;
mod split;
mod statement;
mod token;
mod value;

pub use pitfalls::refuse_fixed_form;
pub use statement::{Binding, Program, cells, read, scalar};
pub use value::{Scalar, Value};

/// A byte offset and what is wrong there.
pub type Complaint = (usize, String);
