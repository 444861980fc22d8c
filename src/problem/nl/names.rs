//! The names in the `.col` and `.row` files beside a problem.

use super::header::Header;
use crate::numeric::decimal::abridged;
use crate::{Result, text};
use std::path::Path;

pub struct Names {
    pub variables: Vec<String>,
    /// The constraints, and then the objectives.
    rows: Vec<String>,
    pub warnings: Vec<String>,
}

impl Names {
    pub fn beside(path: Option<&Path>, header: &Header) -> Result<Self> {
        let mut warnings = Vec::new();
        let mut listed = |extension: &str, counts: &[usize]| -> Result<Vec<String>> {
            let Some(path) =
                path.map(|path| path.with_extension(extension)).filter(|path| path.is_file())
            else {
                return Ok(Vec::new());
            };
            let printable = |line: &str| line.trim().replace(char::is_control, " ");
            let names: Vec<String> = text::read(&path)?.trim_end().lines().map(printable).collect();
            if counts.contains(&names.len()) && !names.contains(&String::new()) {
                return Ok(names);
            }
            warnings.push(format!(
                "{} does not have {} names, and is not used",
                path.display(),
                counts[0]
            ));
            Ok(Vec::new())
        };
        let mut variables = listed("col", &[header.variables, header.variables + header.defined])?;
        let rows = listed("row", &[header.constraints + header.objectives, header.constraints])?;
        variables.truncate(header.variables);
        variables.extend((variables.len()..header.variables).map(|index| format!("v{index}")));
        Ok(Self { variables, rows, warnings })
    }

    /// What to call a constraint or an objective in a message. `own` is its number among its kind.
    pub fn row(&self, kind: &str, own: usize, place: usize) -> String {
        self.rows
            .get(place)
            .map_or_else(|| format!("{kind} {own}"), |name| format!("{kind} `{}`", abridged(name)))
    }
}
