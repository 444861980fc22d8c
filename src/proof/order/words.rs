//! Words in the letters `Y1, Y3, Y5, ...`, which index the terms of a composition's expansion.

/// A product of letters, each written as its odd grade.
pub(crate) type Word = Vec<u8>;

/// The power of the step size that the word comes with.
pub(crate) fn grade(word: &[u8]) -> usize {
    word.iter().map(|&letter| usize::from(letter)).sum()
}

/// What the condition of a word is called.
pub(crate) fn name(word: &[u8]) -> String {
    match word {
        [1] => "the sum of the coefficients, less 1,".to_owned(),
        [3] => "the sum of the cubes".to_owned(),
        [power] => format!("the sum of the {power}th powers"),
        _ => {
            let letters: Vec<String> = word.iter().map(|letter| format!("Y{letter}")).collect();
            format!("the error's coefficient of h^{} {}", grade(word), letters.join(" "))
        }
    }
}

/// Every word of one grade, in lexicographic order.
pub(crate) fn of_grade(grade: usize) -> Vec<Word> {
    if grade == 0 {
        return vec![Word::new()];
    }
    (1..=grade)
        .step_by(2)
        .flat_map(|first| {
            of_grade(grade - first).into_iter().map(move |rest| [vec![first as u8], rest].concat())
        })
        .collect()
}

/// Whether the word comes strictly before each of its proper suffixes.
pub(crate) fn is_lyndon<Letter: Ord>(word: &[Letter]) -> bool {
    (1..word.len()).all(|start| word < &word[start..])
}
