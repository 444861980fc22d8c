//! Lennard-Jones clusters of least energy.

use super::{Attempt, OTHER_HARDWARE, WIDTH};
use crate::report::Report;
use crate::report::atoms::{self, Atom};
use crate::report::searches::{self, outcome_fields};
use crate::report::style::Pen;
use crate::report::table::{Datum, Table, field};
use crate::{Bounder, Minimum, Problem, Result};
use std::collections::BTreeMap;

const TOLERANCE: f64 = 1e-9;

macro_rules! problem {
    ($name:literal) => {
        ($name, include_str!(concat!("../../data/problems/", $name, ".bch")))
    };
}

/// A problem's name and text, and the bounder.
const ROWS: [((&str, &str), Bounder); 8] = [
    (problem!("lj3_tight"), Bounder::Qfb),
    (problem!("lj4_tight"), Bounder::Qfb),
    (problem!("lj5_tight"), Bounder::Qfb),
    (problem!("lj4_tight"), Bounder::Auto),
    (problem!("lj5_tight"), Bounder::Auto),
    (problem!("lj3_wide"), Bounder::Auto),
    (problem!("lj4_wide"), Bounder::Auto),
    (problem!("lj5_wide"), Bounder::Auto),
];

/// The atoms, the program, its boxes, its longest list and its seconds, in the talk.
type Published = (u64, &'static str, Option<u64>, Option<u64>, &'static str);

const PUBLISHED: [Published; 4] = [
    (4, "COSY-GO", Some(15_655), Some(2_866), "89"),
    (5, "COSY-GO", Some(69_001), Some(6_321), "1,550"),
    (4, "GlobSol", Some(243_911), None, "5,833"),
    (5, "GlobSol", None, None, "not finished in 60,530"),
];

/// The atoms at a search's best point. The first three have 0, 1 and 2 coordinates that vary.
fn cluster(minimum: &Minimum) -> Option<Vec<Atom>> {
    let x: Vec<f64> = minimum.best_point.as_ref()?.iter().map(|side| side.mid()).collect();
    let mut atoms = vec![[0.0; 3], [x[0], 0.0, 0.0], [x[1], x[2], 0.0]];
    atoms.extend(x[3..].as_chunks::<3>().0);
    Some(atoms)
}

fn published() -> Table {
    let mut table =
        Table::new("lennard-jones-published", "Published, on boxes that the talk does not give");
    for (atoms, program, boxes, queue, seconds) in PUBLISHED {
        table.push([
            field("atoms", "Atoms", atoms),
            field("program", "Program", program),
            field("published_boxes", "Boxes", boxes),
            field("published_max_queue", "Longest queue", queue),
            field("published_seconds", "CPU s", seconds),
        ]);
    }
    table
}

pub fn run(run: &mut Attempt, report: &mut Report) -> Result<()> {
    report.say(format!(
        "The least energy of atoms with the pair potential r^-12 - 2 r^-6, to {TOLERANCE:e}. A tight \
         box has sides of 0.4 around one minimizer. A wide box has sides of 2 or 4, and holds \
         collisions and many copies of the minimizer. The bounder qfb is COSY-GO's configuration: \
         the interval bound, LDB and QFB, at Taylor order 5. Each search goes on until the \
         boxes around the minimizers are below {WIDTH:e}, since up to four atoms one box proves the \
         energy: every pair is at its own minimum."
    ));
    let (mut table, mut results) = (Table::new("lennard-jones", "Ours"), Vec::new());
    for ((name, text), bounder) in ROWS {
        if !run.goes_on() {
            continue;
        }
        let problem = Problem::parse(text)?;
        let minimizer = run.minimizer(TOLERANCE).bounder(bounder).optimizer_width(WIDTH);
        let (minimum, spent) = run.search(|| minimizer.minimize(&problem))?;
        let labels =
            vec![field("problem", "Problem", name), field("bounder", "Bounder", bounder.name())];
        table.push(labels.iter().cloned().chain(outcome_fields(&minimum)).chain(spent.fields()));
        results.push((name, bounder, labels, minimum));
    }
    report.add_table(table);
    report.add_table(published());
    report.say(OTHER_HARDWARE);
    let rows: Vec<_> = results.iter().map(|row| (row.2.clone(), &row.3)).collect();
    report.add_table(searches::rejections("lennard-jones-rejections", &rows));
    let six = (run.full && run.goes_on()).then(|| six_atoms(run, report)).transpose()?;

    for bounder in [Bounder::Qfb, Bounder::Auto] {
        let own = results.iter().filter(|row| row.1 == bounder).enumerate();
        let labelled: Vec<_> =
            own.map(|(k, row)| (row.0.to_owned(), Pen::nth(k), &row.3)).collect();
        let (prefix, subject) =
            (format!("lennard-jones-{bounder}-"), format!("Lennard-Jones, {bounder}"));
        report.add_figures(searches::course(&prefix, &subject, &labelled));
    }
    let mut clusters = BTreeMap::new();
    for minimum in results.iter().map(|row| &row.3).chain(&six) {
        let Some(atoms) = cluster(minimum) else { continue };
        let energy = format!("energy {:.6}", minimum.optimum.sup()).replace('-', "−");
        clusters.insert(atoms.len(), ([format!("{} atoms", atoms.len()), energy], atoms));
    }
    let caption = "The best point of each search. Atoms nearer than 1.15 are joined.";
    let clusters: Vec<_> = clusters.into_values().collect();
    report.add_figures([atoms::figure("lennard-jones-clusters", caption, &clusters)]);
    Ok(())
}

fn six_atoms(run: &mut Attempt, report: &mut Report) -> Result<Minimum> {
    let (name, text) = problem!("lj6_free");
    let (minimizer, problem) = (run.minimizer(TOLERANCE), Problem::parse(text)?);
    let (minimum, spent) = run.search(|| minimizer.minimize(&problem))?;
    let mut table = Table::new("lennard-jones-six", "Six atoms anywhere in space");
    let gap = field("gap", "Gap", Datum::Rough(minimum.optimum.wid()));
    let row = [field("problem", "Problem", name)].into_iter().chain(outcome_fields(&minimum));
    table.push(row.chain([gap]).chain(spent.fields()));
    report.add_table(table);
    Ok(minimum)
}
