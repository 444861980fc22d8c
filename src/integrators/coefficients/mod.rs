//! Lists of numbers as people paste them from papers, spreadsheets and source code.
//!
//! What could be read in two ways is refused with the cause. `docs/coefficient-files.md` has the
//! rules.

mod arrange;
mod from_source;
mod heading;
mod listing;
mod scan;
#[cfg(test)]
mod tests;

pub(crate) use super::number::TypedNumber;
pub use listing::Listing;

use crate::{Error, Result, text};
use std::path::Path;

/// The most numbers in one list.
const MAX_NUMBERS: usize = 100_000;

/// The exact numbers that a coefficient file spells, and how many digits each was typed with.
///
/// ```
/// use taylorbound::composition::Coefficients;
/// let half = Coefficients::parse("g1 = 0.13512071919596578D+01\ng2 = -1.7024143839193153")?;
/// assert_eq!(half.mirrored().to_f64s()[2], 1.3512071919596578);
/// assert!(Coefficients::parse("1,35").is_err());
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Coefficients {
    /// In the order of the file. Never empty.
    entries: Vec<TypedEntry>,
    pub(crate) listing: Listing,
    /// Where the numbers may not be those that were meant.
    pub(crate) warnings: Vec<String>,
    /// What comments such as `# order: 8` say.
    pub(crate) stated_order: Option<usize>,
    pub(crate) stated_stages: Option<usize>,
}

#[derive(Debug, Clone)]
struct TypedEntry {
    number: TypedNumber,
    /// Several, in `g1 = g15 = 0.74`.
    names: Vec<String>,
}

impl Coefficients {
    /// Reads the text of a coefficient file.
    pub fn parse(text: &str) -> Result<Self> {
        text::check_size(text.len())?;
        Self::of_text(&text::decode(text.as_bytes()))
    }

    /// A plain list, or else source code. What is ambiguous as a list is not tried again.
    pub(crate) fn of_text(text: &str) -> Result<Self> {
        let (facts, listed) = scan::read(text);
        let mut warnings = Vec::new();
        let entries = super::source::refuse_fixed_form(text).and(listed).or_else(|refusal| {
            let is_final = refusal.1.contains(" may ") || refusal.1.contains("only format");
            if is_final || !text.contains('=') {
                return Err(refusal);
            }
            let mut program = super::source::read(text).map_err(|fault| {
                if fault.0 == 0 && fault.1.contains("no assignment") { refusal } else { fault }
            })?;
            warnings = std::mem::take(&mut program.warnings);
            from_source::entries(&program)
        });
        let entries = entries.map_err(|(at, cause)| Error::at(text, at, cause))?;
        Ok(Self {
            entries,
            listing: Listing::Whole,
            warnings,
            stated_order: facts.order,
            stated_stages: facts.stages,
        })
    }

    /// Reads a file in any common encoding. The path `-` means standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::of_text(&text::read(path)?).map_err(|error| error.in_source(text::source_name(path)))
    }

    /// Takes the list as the first half of a palindrome, ending with its middle stage.
    #[must_use]
    pub fn mirrored(self) -> Self {
        self.listed(Listing::Half)
    }

    /// Takes the list as this part of the method.
    #[must_use]
    pub fn listed(self, listing: Listing) -> Self {
        Self { listing, ..self }
    }

    /// The numbers in the order of the file, each rounded to the nearest double.
    pub fn to_f64s(&self) -> Vec<f64> {
        let numbers = self.entries.iter().map(|entry| entry.number.clone()).collect();
        self.completed(numbers).iter().map(TypedNumber::to_f64).collect()
    }

    /// The numbers as the stages of a method.
    pub(crate) fn stages(&self) -> Result<Vec<TypedNumber>> {
        Ok(self.completed(arrange::by_index(&self.entries, false)?))
    }

    /// The numbers as values of these variables.
    pub(crate) fn point(&self, variables: &[&str]) -> Result<Vec<TypedNumber>> {
        let point = match arrange::by_name(&self.entries, variables)? {
            Some(point) => self.completed(point),
            None => self.completed(arrange::by_index(&self.entries, true)?),
        };
        if point.len() != variables.len() {
            let (given, needed) = (point.len(), variables.len());
            let message = format!("the system has {needed} variables, but the point has {given}");
            return Err(Error::invalid(message));
        }
        Ok(point)
    }

    fn completed(&self, numbers: Vec<TypedNumber>) -> Vec<TypedNumber> {
        self.listing.stages(numbers)
    }
}
