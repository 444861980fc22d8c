//! The pieces that source code is made of.

use super::value::Scalar;

#[derive(Debug, Clone, PartialEq)]
pub enum Piece<'a> {
    /// The number, and its text.
    Number(Scalar, &'a str),
    /// Without the structure or module that it is in.
    Name(&'a str),
    /// `**` is `^`, and `//` between numbers is `/`.
    Mark(char),
    LineEnd,
}

#[derive(Debug, Clone)]
pub struct Lexeme<'a> {
    pub piece: Piece<'a>,
    /// As it is typed, with the whole path of a name.
    pub text: &'a str,
    pub offset: usize,
    pub follows_space: bool,
}
