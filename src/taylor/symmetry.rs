//! A permutation of the variables, of order at most 4, by which dense shapes list their monomials.

/// Cycles of four, and then one of two. Three variables are one cycle.
fn image(variable: u32, variables: u32) -> u32 {
    let first = variable / 4 * 4;
    let length = match variables - first {
        3 if variables == 3 => 3,
        2 | 3 => 2,
        left => left.min(4),
    };
    if variable - first < length { first + (variable - first + 1) % length } else { variable }
}

/// The monomial and its images in turn, each once.
pub fn orbit(monomial: &[u32], variables: usize) -> Vec<Vec<u32>> {
    let next = |own: &Vec<u32>| {
        let mut moved: Vec<u32> =
            own.iter().map(|&variable| image(variable, variables as u32)).collect();
        moved.sort_unstable();
        (moved != monomial).then_some(moved)
    };
    std::iter::successors(Some(monomial.to_vec()), next).collect()
}

/// How many monomials divide this one, which is how many products make its coefficient.
pub fn divisors(monomial: &[u32]) -> usize {
    monomial.chunk_by(|a, b| a == b).fold(1, |count, run| count.saturating_mul(run.len() + 1))
}
