//! Forgeries of `minimize` in version 2, each with a good checksum, in both arithmetics.

use crate::forge::{Forgery, edit, framed};
use crate::{minimizer, shipped, verdict};
use taylorbound::{Checker, Problem, format_lower};

const ACCEPT: u8 = 1;

fn cutoff(value: f64) -> Vec<u8> {
    [&[3][..], &value.to_le_bytes()].concat()
}

pub fn proof(problem: &Problem) -> Forgery {
    Forgery::of(|path| drop(minimizer().certificate(path).minimize(problem).unwrap()))
}

#[test]
fn any_change_or_cut_breaks_the_frame() {
    let chunks = proof(&shipped("moore")).chunks();
    let bytes = framed(&chunks);
    assert!(verdict(&bytes).is_ok());
    for place in 26..bytes.len() {
        let mut changed = bytes.clone();
        changed[place] ^= 4;
        assert!(verdict(&changed).is_err() && verdict(&bytes[..place]).is_err(), "{place}");
    }
    assert!(verdict(&[&bytes[..], b"\n"].concat()).is_err());
    for order in [&[0, 0, 1, 2][..], &[0, 1, 2, 2], &[1, 0, 2], &[0, 2, 1], &[0, 1], &[1, 2]] {
        let shuffled: Vec<_> = order.iter().map(|&index| chunks[index].clone()).collect();
        assert!(verdict(&framed(&shuffled)).is_err(), "{order:?}");
    }
}

#[test]
fn a_changed_problem_or_claim_fails() {
    let proof = proof(&shipped("least_norm_4_5"));
    assert!(proof.verdict().is_ok());
    for (from, to) in [
        ("2*a+2*b+c=1", "2*a+2*b+c=0.999"),
        ("2*a^2+2*b^2+c^2", "2*a^2+2*b^2+c^2-1e-6"),
        ("\"maximize\":false", "\"maximize\":true"),
        ("\"slack\":0.0", "\"slack\":0.001"),
        ("\"slack\":0.0", "\"slack\":0.0,\"trusted\":true"),
    ] {
        proof.objection(|forged| edit(&mut forged.header, from, to));
    }

    let text = |pointer: &str| proof.claim.pointer(pointer).unwrap().as_str().unwrap().to_owned();
    let edited = |edits: &[(&str, String)]| {
        proof.objection(|forged| {
            for (pointer, new) in edits {
                *forged.claim.pointer_mut(pointer).unwrap() = new.as_str().into();
            }
        })
    };
    let witness = text("/parts/0/witness");
    let (upper, point) = witness.split_once(' ').unwrap();
    let higher = format_lower(upper.parse().unwrap());
    let lowered = format!("{} {point}", text("/parts/0/lower"));
    for (edits, cause) in [
        (&[("/optimum/0", text("/optimum/1"))][..], "sum of the parts"),
        (&[("/parts/0/lower", upper.into()), ("/optimum/0", higher)], "below the claimed"),
        (&[("/parts/0/witness", lowered)], "upper bound"),
        (&[("/parts/0/regions/0/only", "3 0 0 0 0 0 0".into())], "cluster"),
    ] {
        assert!(edited(edits).contains(cause), "{cause}");
    }
    let unlisted = proof.objection(|forged| forged.claim["parts"][0]["regions"] = [0; 0].into());
    assert!(unlisted.contains("no claimed cluster"));
}

/// The records of one problem must not prove its claim of another, which has a deeper minimum far
/// from the claimed point.
#[test]
fn records_cannot_hide_a_lower_point() {
    let text = "(x^2-1)^2 + (y-x)^2 + 0.1*x - 0.001*exp(-400*((x-0.9)^2+(y-0.2)^2))";
    let proof = proof(&Problem::from_expression(text, &["x=[-2,2]", "y=[-2,2]"]).unwrap());
    assert!(proof.verdict().is_ok());
    proof.objection(|forged| edit(&mut forged.header, "0.001*exp", "3*exp"));
}

#[test]
fn every_missing_record_and_every_false_rejection_is_found() {
    let mut proof = proof(&shipped("least_norm_4_5"));
    let count = proof.records().len();
    let is_needed = |index: &usize| {
        let mut forged = proof.clone();
        // It now names a cell that no block has made.
        forged.records()[*index].blocks_back = 1000;
        forged.verdict().is_err_and(|fault| fault.contains("do not cover"))
    };
    // A record is idle only if its cell was within the claim as it was.
    assert!((0..count).filter(is_needed).count() + 2 >= count);

    for index in (0..count).filter(|&index| proof.clone().records()[index].children == 2) {
        let objection = proof.objection(|forged| forged.records()[index].children = 1);
        assert!(objection.contains("more of the box"), "{objection}");
    }
    // No rule can reject the root. These are the rules that take no choices, and then models.
    let rules = [0, 1, 2, 3, 4, 6, 7, 10, 11, 12, 14, 15].map(|rule| vec![0, rule]);
    for rule in rules {
        for start in [vec![], vec![0, 5, 3]] {
            let objection = proof.objection(|forged| {
                forged.blocks.truncate(1);
                forged.blocks[0].1.truncate(1);
                forged.records()[0].body =
                    [cutoff(9.0), start, rule.clone(), vec![ACCEPT]].concat();
                forged.records()[0].children = 0;
            });
            assert!(objection.contains("more of the box"), "{rule:?}: {objection}");
        }
    }
}

#[test]
fn a_step_that_is_out_of_bounds_is_refused() {
    let proof = proof(&shipped("least_norm_4_5"));
    for (body, cause) in [
        ([cutoff(1.0), vec![0, 0, ACCEPT]].concat(), "cutoff is below"),
        ([cutoff(f64::NAN), vec![0, 0, ACCEPT]].concat(), "cutoff is below"),
        (vec![4, 3, 0], "outside the box"),
        // A cut at 4.
        (vec![4, 0, 1, 0xc0, 0x20], "outside the box"),
        (vec![4, 0, 0, ACCEPT], "past its end"),
        (vec![0, 120], "malformed"),
    ] {
        let objection = proof.objection(|forged| forged.records()[0].body = body);
        assert!(objection.contains(cause), "{objection}");
    }
}

#[test]
fn both_versions_are_explained_as_text() {
    let file = tempfile::NamedTempFile::new().unwrap();
    minimizer().certificate(file.path()).minimize(&shipped("least_norm_4_5")).unwrap();
    let old = crate::in_project("tests/stored/least_norm_4_5.v1.certificate");
    for (path, step) in [(file.path(), "Lagrangian { multipliers: ["), (&old, " split ")] {
        let mut text = Vec::new();
        Checker::new().explain(path, &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains("2*a+2*b+c=1") && text.contains(step) && text.contains("optimum"));
    }
}
