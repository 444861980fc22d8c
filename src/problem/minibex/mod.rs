//! The Minibex language of IBEX: reading and writing.
//!
//! The reader builds graph nodes straight from the tokens. It expands a loop or a call by reading
//! its tokens again, and counts what it reads, so that no input can expand without limit.

mod array;
mod blocks;
mod calls;
mod constraints;
mod expression;
mod hints;
mod lexer;
mod literal;
mod lone;
mod names;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub use lone::{add_constraints, read_expression};
pub use writer::write;

use super::Problem;
use crate::{Error, Result};
use reader::Reader;

/// The most scalar variables in a problem.
pub const MAX_VARIABLES: usize = 1_000_000;
/// The deepest nesting of brackets, signs, loops and calls.
const MAX_DEPTH: usize = 10_000;
/// The most tokens and array cells that loops, calls and arrays may add to a text.
const MAX_EXPANSION: usize = 50_000_000;
/// The most distinct sub-expressions.
pub const MAX_NODES: usize = 10_000_000;
/// Stack for [`MAX_DEPTH`] levels, even unoptimized. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;

/// Runs the recursive reader on a stack of known size, whatever the caller's is.
fn on_large_stack(
    texts: &[&str],
    read: impl FnOnce() -> Result<Problem> + Send,
) -> Result<Problem> {
    // Each level of nesting takes one of these characters. Short problems are spared the thread.
    let levels = texts.iter().flat_map(|text| text.bytes()).filter(|byte| b"([:".contains(byte));
    if levels.count() <= 40 {
        return read();
    }
    std::thread::scope(|scope| {
        let read = || {
            let problem = read();
            crate::runtime::free_thread_caches();
            problem
        };
        let reader = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, read);
        let reader = reader.map_err(|e| Error::TooLarge(format!("cannot start reading: {e}")))?;
        reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

pub fn read_problem(text: &str) -> Result<Problem> {
    on_large_stack(&[text], || {
        let mut reader = Reader::default();
        reader.start(text)?;
        reader.warn_of_comments();
        reader.problem_blocks()?;
        reader.finish()
    })
}

/// Whether a variable written in Rust can have this name in a Minibex text.
pub fn check_name(name: &str) -> Result<(), String> {
    if !name.starts_with(lexer::starts_name) || !name.chars().all(lexer::continues_name) {
        Err("a name is a letter or `_`, then letters, digits and `_`".to_owned())
    } else if lexer::keyword(name).is_some()
        || lexer::is_foreign_keyword(name)
        || names::is_reserved(name)
    {
        Err("the name is reserved".to_owned())
    } else {
        Ok(())
    }
}

pub fn check_variable_count(count: usize) -> Result<(), String> {
    match count <= MAX_VARIABLES {
        true => Ok(()),
        false => Err(format!("a problem may have at most {MAX_VARIABLES} variables")),
    }
}

/// The tokens of a text that reads, with one space wherever there was space or a comment.
pub fn on_one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for token in lexer::tokens(text).unwrap_or_default() {
        if token.start > end && !line.is_empty() {
            line.push(' ');
        }
        line.push_str(&text[token.start as usize..token.end as usize]);
        end = token.end;
    }
    line
}
