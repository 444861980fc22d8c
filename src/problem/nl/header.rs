//! The ten lines of text that every file starts with.

use super::scanner::{Encoding, Scanner};
use crate::Result;
use crate::problem::minibex::check_variable_count;
use std::ops::Range;

/// A letter, an index and an expression.
const LEAST_SEGMENT_BYTES: usize = 6;

#[derive(Debug)]
pub struct Header {
    pub variables: usize,
    pub constraints: usize,
    pub objectives: usize,
    /// Named expressions, which are numbered after the variables.
    pub defined: usize,
    /// The terms in all the linear parts of the constraints, and of the objectives.
    pub linear_terms: [usize; 2],
    /// The order of the variables is the only mark of an integer.
    pub integers: [Range<usize>; 4],
    pub binaries: Range<usize>,
}

/// A line of at least `least` counts. Those that are left out are zero.
fn counts(scanner: &mut Scanner<'_>, least: usize) -> Result<[usize; 8]> {
    let mut counts = [0; 8];
    for (place, count) in counts.iter_mut().enumerate() {
        if place < least || !scanner.is_at_line_end() {
            *count = scanner.count()?;
        }
    }
    Ok(counts)
}

fn refuse(scanner: &Scanner<'_>, count: usize, what: &str) -> Result<()> {
    if count == 0 { Ok(()) } else { Err(scanner.fault(format!("{what} are not supported"))) }
}

impl Header {
    /// Leaves the scanner at the first segment, in the file's encoding.
    pub fn read(scanner: &mut Scanner<'_>) -> Result<Self> {
        let format = scanner.letter()?;
        refuse(
            scanner,
            usize::from(!b"gb".contains(&format)),
            "binary files with 16-bit operators",
        )?;
        while !scanner.is_at_line_end() {
            scanner.double()?;
        }
        let next = |scanner: &mut Scanner<'_>, least| {
            scanner.end_line().and_then(|()| counts(scanner, least))
        };
        let [variables, constraints, objectives, _, _, logical, ..] = next(scanner, 3)?;
        refuse(scanner, logical, "logical constraints")?;
        check_variable_count(variables).map_err(|cause| scanner.fault(cause))?;
        let [_, _, linear_pairs, other_pairs, ..] = next(scanner, 2)?;
        refuse(scanner, linear_pairs + other_pairs, "complementarity constraints")?;
        next(scanner, 2)?;
        let [in_constraints, in_objectives, in_both, ..] = next(scanner, 2)?;
        let [_, functions, byte_order, ..] = next(scanner, 2)?;
        refuse(scanner, functions, "imported functions")?;
        let [binaries, linear, of_both, of_constraints, of_objectives, ..] = next(scanner, 2)?;
        // Each kind of variable ends with its integers.
        let nonlinear = in_constraints.max(in_objectives);
        let last = |count: usize, start: usize, end: usize| {
            let first = end
                .checked_sub(count)
                .filter(|&first| (first >= start || count == 0) && end <= variables);
            first.map(|first| first..end).ok_or_else(|| {
                scanner.fault("the counts of integer variables do not fit the others")
            })
        };
        let integers = [
            last(of_both, 0, in_both)?,
            last(of_constraints, in_both, in_constraints)?,
            last(of_objectives, in_constraints, nonlinear)?,
            last(binaries + linear, nonlinear, variables)?,
        ];
        let binaries = integers[3].start..variables - linear;
        let [of_rows, of_gradients, ..] = next(scanner, 2)?;
        next(scanner, 2)?;
        let defined = next(scanner, 5)?.iter().sum();
        if variables + LEAST_SEGMENT_BYTES * (constraints + objectives + defined) > scanner.left() {
            return Err(scanner.fault("the file is too short for the counts in its header"));
        }
        refuse(
            scanner,
            usize::from(format == b'b' && byte_order > 2),
            "numbers other than IEEE doubles",
        )?;
        scanner.end_line()?;
        if format == b'b' {
            scanner.encoding =
                if byte_order == 2 { Encoding::BigEndian } else { Encoding::LittleEndian };
        }
        Ok(Self {
            variables,
            constraints,
            objectives,
            defined,
            linear_terms: [of_rows, of_gradients],
            integers,
            binaries,
        })
    }
}
