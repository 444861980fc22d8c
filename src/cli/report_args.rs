//! The flags that write a report.

use super::output;
use super::problem_args::{GoalArgs, ProblemArgs};
use std::path::{Path, PathBuf};
use taylorbound::report::Report;
use taylorbound::{Error, Result};

#[derive(clap::Args)]
pub struct ReportArgs {
    /// Write one self-contained page with the tables and plots
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// Write each plot as SVG, and each table as CSV and Markdown, into this folder
    #[arg(long, value_name = "FOLDER")]
    export: Option<PathBuf>,
}

impl ReportArgs {
    /// Whether a report is wanted. Catches a mistyped path before the work rather than after it.
    pub fn prepare(&self) -> Result<bool> {
        let fault = |path: &Path, why: &dyn std::fmt::Display| {
            Error::Invalid(format!("cannot write {}: {why}", path.display()))
        };
        if let Some(folder) = &self.export {
            std::fs::create_dir_all(folder).map_err(|error| fault(folder, &error))?;
        }
        if let Some(page) = &self.report {
            let folder = page.parent().filter(|folder| !folder.as_os_str().is_empty());
            if page.is_dir() {
                return Err(fault(page, &"it is a folder"));
            } else if folder.is_some_and(|folder| !folder.is_dir()) {
                return Err(fault(page, &"its folder does not exist"));
            }
        }
        Ok(self.report.is_some() || self.export.is_some())
    }

    /// Makes the report, if one is wanted, and writes it.
    pub fn write(&self, report: impl FnOnce() -> Report) -> Result<()> {
        if self.report.is_none() && self.export.is_none() {
            return Ok(());
        }
        let report = report();
        if let Some(page) = &self.report {
            output::write_file(page, &report.to_html())?;
        }
        let Some(folder) = &self.export else { return Ok(()) };
        report
            .files()
            .iter()
            .try_for_each(|(name, text)| output::write_file(&folder.join(name), text))
    }
}

/// Says what a search was asked.
pub fn title(problem: &ProblemArgs, goal: &GoalArgs) -> String {
    let name = match problem.title() {
        name if name == "-" => "standard input".to_owned(),
        name if name.chars().count() > 200 => name.chars().take(200).chain(['…']).collect(),
        name => name.replace(char::is_control, " "),
    };
    let relaxed =
        goal.relaxation().map(|(what, slack)| format!(", with each {what} relaxed by {slack:e}"));
    let value = if goal.maximize { "maximum" } else { "minimum" };
    format!("The {value} of {name}{}", relaxed.unwrap_or_default())
}
