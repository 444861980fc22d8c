//! Tableaux, splittings and compositions as people paste them.
//!
//! What could be read in two ways is refused with the cause, and what was read in one of several ways gets
//! a warning that says which. `docs/coefficient-files.md` has the rules.

mod arrays;
mod blanks;
mod entries;
mod errors;
mod flows;
mod grid;
mod plain;
mod roles;
mod stated;

mod write;

pub use entries::Entries;
pub use write::{Language, Sheet};

use super::coefficients::{Coefficients, Listing};
use super::source::{self, Complaint, Scalar};
use crate::proof::method::table::{Family, Operator, Place};
use crate::{Error, Result, text};
use arrays::Arrays;
use stated::Stated;
use std::path::Path;

/// The coefficients of an integrator of any [`Family`], exactly as they were typed.
///
/// ```
/// use taylorbound::integrator::{Family, Table};
/// let heun = Table::parse("A = [0 0; 1 0] \n b = [1/2, 1/2]")?;
/// let leapfrog = Table::parse("a 1/2 \n b 1 \n a 1/2")?;
/// assert_eq!((heun.family(), leapfrog.family()), (Family::RungeKutta, Family::Splitting));
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Table {
    content: Content,
    pub(crate) listing: Listing,
    /// How the text was read, where that may not be what was meant.
    pub(crate) warnings: Vec<String>,
    pub(crate) stated: Stated,
}

#[derive(Debug, Clone)]
enum Content {
    Real(Coefficients),
    /// The steps of a composition.
    Complex(Vec<Scalar>),
    /// The steps of a method and its adjoint in turn.
    Adjoint(Vec<Scalar>),
    /// The ways in which the flows may follow each other, with the likeliest first.
    Flows(Vec<Vec<(Operator, Scalar)>>),
    Tableau(Family, Vec<(Place, Scalar)>),
}

impl From<Coefficients> for Table {
    fn from(list: Coefficients) -> Self {
        let (listing, stated) = (list.listing, Stated::default());
        Self { content: Content::Real(list), listing, warnings: Vec::new(), stated }
    }
}

impl Table {
    /// Reads a text, and finds its family.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_as(text, None)
    }

    /// The same, for a family that may be given. One list is then a splitting by the steps of a method and
    /// its adjoint.
    pub fn parse_as(text: &str, family: Option<Family>) -> Result<Self> {
        text::check_size(text.len())?;
        Self::of_text(&text::decode(text.as_bytes()), family)
    }

    /// Reads a file in any common encoding. The path `-` means standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_as(path, None)
    }

    /// The same, for a family that may be given.
    pub fn read_as(path: impl AsRef<Path>, family: Option<Family>) -> Result<Self> {
        let path = path.as_ref();
        let table = Self::of_text(&text::read(path)?, family);
        table.map_err(|error| error.in_source(text::source_name(path)))
    }

    fn of_text(text: &str, family: Option<Family>) -> Result<Self> {
        let placed = |(at, cause)| Error::at(text, at, cause);
        let (stated, mut warnings) = (Stated::new(text).map_err(placed)?, Vec::new());
        let content = match laid_out(text, family, &mut warnings).map_err(placed)? {
            Some(content) => content,
            None => listed(text, family, &mut warnings)?,
        };
        let mut table = Self { content, listing: Listing::Whole, warnings, stated };
        if family == Some(Family::Splitting) {
            table = table.as_adjoint_steps().unwrap_or(table);
        }
        if let Some(family) = family.filter(|&family| family != table.family()) {
            let (asked, found) = (family.name(), table.family().name());
            return Err(Error::invalid(format!(
                "the family is to be {asked}, but the text is that of {found}"
            )));
        }
        table.entries()?;
        Ok(table)
    }

    /// The kind of method that the text was read as.
    pub fn family(&self) -> Family {
        match self.content {
            Content::Real(_) | Content::Complex(_) => Family::Composition,
            Content::Adjoint(_) | Content::Flows(_) => Family::Splitting,
            Content::Tableau(family, _) => family,
        }
    }

    /// Takes the steps or the flows as this part of a palindrome.
    #[must_use]
    pub fn listed(self, listing: Listing) -> Self {
        Self { listing, ..self }
    }

    /// A real composition, which has proofs of its own.
    pub(crate) fn as_list(&self) -> Option<Coefficients> {
        let Content::Real(list) = &self.content else { return None };
        Some(list.clone().listed(self.listing))
    }

    /// A composition's numbers as the steps of a method and its adjoint.
    pub(crate) fn as_adjoint_steps(&self) -> Option<Self> {
        let steps = match &self.content {
            Content::Real(list) => list
                .clone()
                .listed(Listing::Whole)
                .stages()
                .ok()?
                .into_iter()
                .map(Scalar::from)
                .collect(),
            Content::Complex(steps) => steps.clone(),
            _ => return None,
        };
        Some(Self { content: Content::Adjoint(steps), ..self.clone() })
    }

    /// Every coefficient in its place.
    pub(crate) fn entries(&self) -> Result<Entries> {
        let steps = |steps: Vec<Scalar>| {
            Entries::new(Family::Composition, (0..).map(Place::Step).zip(steps).collect())
        };
        let entries = match &self.content {
            Content::Real(list) => steps(
                list.clone().listed(self.listing).stages()?.into_iter().map(Scalar::from).collect(),
            ),
            Content::Complex(list) => steps(flows::whole_list(list, self.listing)),
            Content::Adjoint(list) => {
                flows::of_adjoint_steps(&flows::whole_list(list, self.listing))
            }
            Content::Flows(orders) => flows::likeliest(orders, self.listing),
            Content::Tableau(family, entries) if self.listing == Listing::Whole => {
                Entries::new(*family, entries.clone())
            }
            Content::Tableau(..) => {
                return Err(Error::invalid("a tableau is no palindrome: give all of it"));
            }
        };
        // A real composition has limits of its own.
        if !matches!(self.content, Content::Real(_)) {
            entries.method.check().map_err(Error::invalid)?;
        }
        Ok(entries)
    }
}

/// The forms that their layout shows: one entry to a line, or a Butcher tableau.
fn laid_out(
    text: &str,
    family: Option<Family>,
    warnings: &mut Vec<String>,
) -> Result<Option<Content>, Complaint> {
    match plain::read(text, family, warnings)? {
        Some(plain::Plain::Tableau(family, entries)) => {
            return Ok(Some(Content::Tableau(family, entries)));
        }
        Some(plain::Plain::Flows(orders)) => return Ok(Some(Content::Flows(orders))),
        Some(plain::Plain::Steps(steps)) => return Ok(Some(Content::Complex(steps))),
        None if family.is_some_and(|family| !family.is_tableau()) => return Ok(None),
        None => {}
    }
    let Some(grid) = grid::read(text) else { return Ok(None) };
    // Rows of numbers may be a plain list too.
    let is_plain_to_see = grid.is_ruled || family.is_some();
    match grid.arrays.and_then(|arrays| roles::tableau(&arrays, family)) {
        Ok(reading) if is_plain_to_see || reading.is_consistent => {
            warnings.extend(reading.warnings);
            Ok(Some(Content::Tableau(reading.family, reading.entries)))
        }
        Err(fault) if is_plain_to_see => Err(fault),
        _ => Ok(None),
    }
}

/// One list of real numbers, or else source code with several arrays, or else complex numbers.
fn listed(text: &str, family: Option<Family>, warnings: &mut Vec<String>) -> Result<Content> {
    let list = Coefficients::of_text(text).and_then(|list| list.stages().map(|_| list));
    let refusal = match list {
        Ok(list) if !family.is_some_and(Family::is_tableau) => return Ok(Content::Real(list)),
        Ok(_) => Error::invalid("a tableau needs a matrix and weights, but this is one list"),
        Err(refusal) => refusal,
    };
    let placed = |(at, cause)| Error::at(text, at, cause);
    if !text.contains('=') {
        return flows::complex_list(text).map(Content::Complex).ok_or(refusal);
    }
    let mut program = source::read(text).map_err(placed)?;
    warnings.append(&mut program.warnings);
    let arrays = Arrays::new(&program).map_err(placed)?;
    if let Some(steps) = arrays.only_list().filter(|steps| steps.iter().any(|step| step.im != 0)) {
        return Ok(Content::Complex(steps));
    }
    if (arrays.matrices.is_empty() && arrays.vectors.len() < 2)
        || family == Some(Family::Composition)
    {
        return Err(refusal);
    }
    if family.map_or_else(|| flows::are_two_lists(&arrays), |family| family == Family::Splitting) {
        return flows::of_two_lists(&arrays, warnings).map(Content::Flows).map_err(placed);
    }
    let reading = roles::tableau(&arrays, family).map_err(placed)?;
    warnings.extend(reading.warnings);
    Ok(Content::Tableau(reading.family, reading.entries))
}
