//! What `discover` prints.

use serde_json::json;
use std::fmt::Write;
use taylorbound::Problem;

/// A method or a solution of a system, as far as printing goes.
pub struct TableLine {
    pub values: Vec<String>,
    pub norm1: f64,
    pub norm2: f64,
    pub residual: f64,
    pub error_coefficient: Option<f64>,
    /// A composition's, if it is the objective.
    pub leading_error: Option<f64>,
}

/// What was searched for and what came of it.
pub struct Printout {
    pub subject: String,
    pub system: Option<Problem>,
    /// A name for each value.
    pub names: Vec<String>,
    pub rows: Vec<TableLine>,
    pub trade_off: Vec<TableLine>,
    /// The best row in source code.
    pub array: Option<String>,
    /// The coefficient file of the best row.
    pub file: Option<String>,
    /// A command that gives the same rows.
    pub command: String,
    pub sweeps: usize,
    pub best_sweep: usize,
    pub cut_short: bool,
    pub work: taylorbound::continuation::Work,
}

impl Printout {
    pub fn to_json(&self, status: &str, seconds: f64) -> serde_json::Value {
        let solution = |row: &TableLine| {
            let mut object = json!({
                "coefficients": row.values,
                "norm1": row.norm1,
                "norm2": row.norm2,
                "residual": row.residual,
            });
            if let Some(error) = row.error_coefficient {
                object["error_coefficient"] = error.into();
            }
            if let Some(error) = row.leading_error {
                object["leading_error"] = error.into();
            }
            object
        };
        let mut object = json!({
            "status": status,
            "seconds": seconds,
            "solutions": self.rows.iter().map(solution).collect::<Vec<_>>(),
            "sweeps": self.sweeps,
            "best_sweep": self.best_sweep,
            "work": self.work,
        });
        if !self.rows.is_empty() {
            object["command"] = self.command.as_str().into();
        }
        if let Some(array) = &self.array {
            object["array"] = array.as_str().into();
        }
        if !self.trade_off.is_empty() {
            object["trade_off"] = self.trade_off.iter().map(solution).collect();
        }
        object
    }

    pub fn to_text(&self, seconds: f64, proof: Option<String>) -> String {
        let Self { subject, sweeps, .. } = self;
        let plural = if *sweeps == 1 { "" } else { "s" };
        let effort = format!("{sweeps} sweep{plural}, {} curves, {seconds:.2} s", self.work.curves);
        let mut text = if self.cut_short { "Stopped early. " } else { "" }.to_owned();
        let Some(best) = self.rows.first() else {
            return format!(
                "{text}The search found no {subject} ({effort}).\nOne may still exist: \
                 try a longer --time-limit, more --sweeps or another --seed."
            );
        };
        let _ = writeln!(text, "The best {subject} found in {effort}.");
        let _ = writeln!(text, "It first came up in sweep {}.\n", self.best_sweep);
        let width = self.names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        for (name, value) in self.names.iter().zip(&best.values) {
            let space = if value.starts_with('-') { "" } else { " " };
            let _ = writeln!(text, "  {name:width$} = {space}{value}");
        }
        text += &table("rank", &self.rows);
        if !self.trade_off.is_empty() {
            text += "\nThe trade-off. Each has a smaller error than any that was found with a smaller norm:\n";
            text += &table("", &self.trade_off);
        }
        if let Some(array) = &self.array {
            let _ = writeln!(text, "\n{array}");
        }
        if best.error_coefficient.is_none() {
            let _ = write!(
                text,
                "\nThe norms are those of the variables; any objective in the file is ignored."
            );
        }
        let _ = write!(text, "\nTo repeat the search: {}\n\n", self.command);
        let objective = if self.trade_off.is_empty() { "norm" } else { "error" };
        text + &proof.unwrap_or_else(|| {
            format!("This is a floating-point result: a smaller {objective} may exist.")
        })
    }
}

fn table(corner: &str, rows: &[TableLine]) -> String {
    let error_heading = [
        rows[0].error_coefficient.map_or("", |_| "  error coefficient"),
        rows[0].leading_error.map_or("", |_| "      leading error"),
    ]
    .concat();
    let mut text = format!(
        "\n  {corner:4}  {:>16}  {:>16}  {:>9}{error_heading}\n",
        "1-norm", "2-norm", "residual"
    );
    for (place, row) in (1..).zip(rows) {
        let [norm1, norm2] = [row.norm1, row.norm2].map(norm_text);
        let error: String = row
            .error_coefficient
            .iter()
            .chain(&row.leading_error)
            .map(|error| format!("  {error:>17.4e}"))
            .collect();
        let _ =
            writeln!(text, "  {place:>4}  {norm1:>16}  {norm2:>16}  {:>9.1e}{error}", row.residual);
    }
    text
}

fn norm_text(norm: f64) -> String {
    if (1e-2..1e4).contains(&norm) { format!("{norm:.11}") } else { format!("{norm:.10e}") }
}
