//! Cells that a printed tableau leaves blank, where only spaces show it.

use crate::text::is_space;

/// The fewest spaces that could hide a cell and its gaps.
const WIDE_GAP: usize = 4;

/// The columns at which each word after the bar starts and ends, and the spaces before it.
fn words(line: &str) -> Vec<[usize; 3]> {
    let mut words: Vec<[usize; 3]> = Vec::new();
    let mut gap = 0;
    for (column, character) in line.chars().enumerate().skip_while(|own| own.1 != '|').skip(1) {
        match words.last_mut() {
            _ if character == '\t' => gap += WIDE_GAP / 2,
            _ if is_space(character) => gap += 1,
            Some(word) if gap == 0 => word[1] = column + 1,
            _ => words.push([column, column + 1, std::mem::take(&mut gap)]),
        }
    }
    words
}

/// The first line with a word that follows a wide gap, and stands to the right of its namesakes in all other lines. Or
/// the first row of weights that is short and has such a gap within it, since two such rows can share a blank.
pub fn first_with_blank(lines: &[(usize, String)]) -> Option<usize> {
    let all: Vec<Vec<[usize; 3]>> = lines.iter().map(|line| words(&line.1)).collect();
    let has_blank = |&row: &usize| {
        all[row].iter().enumerate().any(|(k, &[start, _, gap])| {
            let others =
                (0..all.len()).filter(|&other| other != row).filter_map(|other| all[other].get(k));
            gap >= WIDE_GAP && others.map(|word| word[1]).max().is_some_and(|end| start > end)
        })
    };
    let has_node =
        |row: usize| {
            lines[row].1.split('|').next().is_some_and(|node| {
                node.contains(|c: char| c.is_ascii_digit()) && !node.contains('b')
            })
        };
    let stages = (0..all.len()).filter(|&row| has_node(row)).count();
    let is_short = |row: usize| {
        !has_node(row)
            && all[row].len() < stages
            && all[row].iter().skip(1).any(|word| word[2] >= WIDE_GAP)
    };
    (0..all.len()).find(|row| has_blank(row) || is_short(*row)).map(|row| lines[row].0)
}
