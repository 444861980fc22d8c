//! What a text shows of its language, where languages read the same marks differently.

use super::calls;
use super::calls::is_type;
use super::split::{sides, statements};
use super::token::{Lexeme, Piece};
use rustc_hash::FxHashSet;

/// Words of languages that count from 0, and of those that count from 1.
const FROM_ZERO: [&str; 7] = ["np", "numpy", "self", "double", "mut", "f64", "def"];
const FROM_ONE: [&str; 2] = ["BigFloat", "Float64"];
/// These mean Julia or Matlab, unless one of the next says that it could be JavaScript, Rust or Python.
const LIKELY_FROM_ONE: [&str; 2] = ["convert", "function"];
const DOUBTFUL: [&str; 4] = ["let", "var", "const", "import"];
const OF_RUST: [&str; 3] = ["let", "f64", "f32"];
const OF_PYTHON: [&str; 4] = ["np", "numpy", "def", "import"];
const ROUNDING_QUOTIENTS: [&str; 8] =
    ["double", "float", "real", "REAL", "f64", "f32", "int", "integer"];

#[derive(Debug, Clone, Copy, Default)]
pub struct Dialect {
    /// The index of an array's first cell.
    pub base: i64,
    /// Whether the text shows it. Otherwise it is only assumed.
    pub is_base_known: bool,
    /// Whether `[x; n]` is `n` times `x`, and not a column of two.
    pub is_rust: bool,
    /// Whether `//` rounds down.
    pub is_python: bool,
    /// Whether the language would round a quotient of whole numbers.
    pub rounds_quotients: bool,
}

impl Dialect {
    pub fn of(lexemes: &[Lexeme<'_>]) -> Self {
        let words: FxHashSet<&str> =
            lexemes.iter().filter_map(|lexeme| lexeme.text.split(['.', ':']).next()).collect();
        let has_word = |signs: &[&str]| signs.iter().any(|sign| words.contains(sign));
        let has_run = |run: &[&str]| {
            lexemes
                .windows(run.len())
                .any(|own| own.iter().map(|lexeme| lexeme.text).eq(run.iter().copied()))
        };
        let (has_zero, has_round) = indices(lexemes);
        let has_big = lexemes.windows(2).any(|two| {
            two[0].text == "big" && matches!(two[1].piece, Piece::Number(..) | Piece::Mark('('))
        });
        let from_zero =
            has_word(&FROM_ZERO) || lexemes.iter().any(|lexeme| lexeme.text.contains("->"));
        let from_one = has_word(&FROM_ONE)
            || (has_word(&LIKELY_FROM_ONE) && !has_word(&DOUBTFUL))
            || has_big
            || has_run(&["zeros", "(", "T"]);
        // Each of Fortran's arrays may have a base of its own.
        let has_own_bases = has_round && (has_zero || has_run(&["(", "0", ":"]));
        Self {
            base: i64::from(!has_zero && (has_round || from_one || !from_zero)),
            is_base_known: !has_own_bases && (has_zero || has_round || from_zero != from_one),
            is_rust: has_word(&OF_RUST) || has_run(&[":", "["]),
            is_python: has_word(&OF_PYTHON),
            rounds_quotients: has_word(&ROUNDING_QUOTIENTS),
        }
    }
}

/// Whether any index is 0, and whether any is in round brackets.
fn indices(lexemes: &[Lexeme<'_>]) -> (bool, bool) {
    let mut assigned = FxHashSet::default();
    let mut has_zero = false;
    for statement in statements(lexemes) {
        let sides = sides(statement);
        for target in &sides[..sides.len() - 1] {
            has_zero |= target.iter().any(|lexeme| matches!(lexeme.piece, Piece::Number(_, "0")));
            if let Some(Piece::Name(name)) = target.first().map(|first| &first.piece) {
                assigned.extend((!calls::converts(name) && !is_type(name)).then_some(*name));
            }
        }
    }
    let mut has_round = false;
    for three in lexemes.windows(3).filter(|three| !three[1].follows_space) {
        match [&three[0].piece, &three[1].piece, &three[2].piece] {
            [Piece::Name(name), Piece::Mark('['), Piece::Number(_, "0")] => {
                has_zero |= !calls::converts(name)
            }
            [Piece::Name(name), Piece::Mark('('), _] => has_round |= assigned.contains(name),
            _ => {}
        }
    }
    (has_zero, has_round)
}
