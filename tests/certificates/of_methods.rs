//! Certificates of `certify`: true ones pass, and forged ones do not, even with a right checksum.

use crate::forge::{Forgery, edit};
use crate::{signed, stored_lines, verdict};
use std::path::Path;
use taylorbound::composition::{Assessment, Certification, Coefficients, Outcome, Shipped};
use taylorbound::continuation::Norm;
use taylorbound::{Budget, Problem};

fn shipped(order: usize, stages: usize) -> Coefficients {
    Coefficients::parse(Shipped::find(order, stages).unwrap().file).unwrap()
}

fn assert_valid(path: &Path, assessment: &Assessment) {
    let claim = verdict(&std::fs::read(path).unwrap()).unwrap();
    assert!(claim.starts_with("For the header") && claim.ends_with(&assessment.claim));
}

/// The lines of a true certificate of version 1.
fn lines(order: usize, stages: usize) -> Vec<String> {
    stored_lines(&format!("order{order}_stages{stages}"))
}

/// Why these lines are refused under a fresh checksum, if they are.
fn fault(lines: &[String]) -> Option<String> {
    verdict(signed(lines).as_bytes()).err()
}

fn proof(order: usize, stages: usize) -> Forgery {
    let settings = Certification::new().local(true).global(true).budget(Budget::new().threads(1));
    Forgery::of(|path| drop(settings.certificate(path).method(&shipped(order, stages)).unwrap()))
}

#[test]
fn every_kind_of_claim_passes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let plain = Certification::new().certificate(file.path());
    let (all, system) =
        (plain.clone().local(true).global(true), "variables x, y; constraints x*y = 2; end");
    for (order, stages) in [(4, 3), (4, 5), (6, 7), (6, 9), (6, 11), (6, 13)] {
        for norm in [Norm::One, Norm::Two] {
            assert_valid(
                file.path(),
                &all.clone().norm(norm).method(&shipped(order, stages)).unwrap(),
            );
        }
    }
    // A better method turns up during this search, so its records have several cutoffs.
    let yoshida_c = "1.44778256239930 -2.14403531630539 0.00152886228424922 2.38944778324368";
    assert_valid(
        file.path(),
        &all.method(&Coefficients::parse(yoshida_c).unwrap().mirrored()).unwrap(),
    );
    let stopped = all.budget(Budget::new().memory_limit(4000)).method(&shipped(6, 13)).unwrap();
    assert_eq!(stopped.status, Outcome::Limit);
    assert_valid(file.path(), &stopped);
    assert_valid(file.path(), &plain.clone().order(8).method(&shipped(6, 7)).unwrap());
    let (system, point) = (Problem::parse(system).unwrap(), Coefficients::parse("1 2").unwrap());
    assert_valid(file.path(), &plain.local(true).solution(&system, &point).unwrap());
}

#[test]
fn the_power_sums_alone_bound_the_norm_at_order_ten() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let settings = Certification::new().global(true).budget(Budget::new().threads(1));
    let assessment = settings.certificate(file.path()).method(&shipped(10, 35)).unwrap();
    assert_valid(file.path(), &assessment);
    // The power sums have a solution whose 1-norm is 2.785.
    assert!((2.7..2.786).contains(&assessment.global.unwrap().least_norm.to_interval().inf()));
}

#[test]
fn a_changed_problem_or_claim_is_refused() {
    let lines = lines(6, 9);
    let proof = proof(6, 9);
    assert!(fault(&lines).is_none() && proof.verdict().is_ok());
    let last = lines.len() - 1;
    for (at, old, new) in [
        (1, r#""order":6"#, r#""order":8"#),
        (1, r#""order":6"#, r#""order":4"#),
        (1, r#""One""#, r#""Two""#),
        (1, r#""values":[""#, r#""values":["1"#),
        (1, r#""values":["#, r#""values":["0","#),
        (last, "3.8249", "3.8248"),
        (last, "real palindromic", "real"),
        (last, r#""global":[0."#, r#""global":[0.1"#),
        (last, r#""global":["#, r#""global":[1,"#),
        (last, r#""local":["#, r#""local":[1,"#),
    ] {
        let mut forged = lines.clone();
        forged[at] = lines[at].replacen(old, new, 1);
        assert!(forged != lines && fault(&forged).is_some(), "{new}");
        proof.objection(|forged| {
            edit(if at == 1 { &mut forged.header } else { &mut forged.claim }, old, new)
        });
    }
}

#[test]
fn a_record_of_version_2_that_is_not_proved_is_refused() {
    let mut proof = proof(6, 9);
    let objection = proof.objection(|forged| forged.records()[0].children = 0);
    assert!(objection.contains("more of the box"), "{objection}");
    let objection = proof
        .objection(|forged| forged.records()[0].body[..8].copy_from_slice(&3f64.to_le_bytes()));
    assert!(objection.contains("below the proved upper bound"), "{objection}");
    for index in (0..proof.records().len()).step_by(7) {
        // The cell stays open, so less is proved than is claimed.
        let objection = proof.objection(|forged| forged.records()[index].blocks_back = 1000);
        assert!(objection.contains("not what is proved"), "{objection}");
    }
}

#[test]
fn a_step_that_is_not_proved_is_refused_at_its_line() {
    let lines = lines(6, 9);
    let at = |is_it: &dyn Fn(&str) -> bool| lines.iter().position(|line| is_it(line)).unwrap();
    let head = |at: usize, word: &str| lines[at].split(word).next().unwrap().to_owned();
    let (root, sifted) = (2, at(&|line| line.contains(" bounded ")));
    let sides = "5 -1 1 -1 1 -1 1 -1 1 -1 1";
    for (at, forgery, cause) in [
        (root, head(root, "shrink") + "empty", "not proved empty"),
        (root, head(root, "cutoff") + "cutoff 1 empty", "below the proved upper bound"),
        (root, head(root, "cutoff") + "drop", "not above the cutoff"),
        (root, head(root, "shrink") + &format!("shrink {sides} open 0 0"), "shrinks too far"),
        (root, head(root, "open") + "open 3.8 0", "lower bound is not proved"),
        (root, head(root, "open") + "open 0 1 0", "not ruled out"),
        (root, head(root, "split") + "split 0 99", "outside its side"),
        (sifted, head(sifted, "open") + "open 0 1 0", "not ruled out"),
        (sifted, lines[sifted].replace("bounded 3.82", "bounded 3.83"), "not ruled out"),
    ] {
        let mut forged = lines.clone();
        forged[at] = forgery;
        let fault = fault(&forged).unwrap();
        assert!(fault.contains(&format!("line {}:", at + 1)) && fault.contains(cause), "{fault}");
    }
    let mut cut = lines.clone();
    cut.remove(at(&|line| line.ends_with("empty")));
    assert!(fault(&cut).unwrap().contains("do not cover"));
}

#[test]
fn no_damaged_word_panics_or_changes_the_claim() {
    let lines = lines(4, 5);
    let noise = ["inf", "-inf", "0", "-1", "1e308", "4294967295", "3", "split", ""];
    let mut refused = 0;
    for (at, line) in lines.iter().enumerate().skip(2).take(6) {
        let words: Vec<&str> = line.split(' ').collect();
        for (place, word) in (0..words.len()).flat_map(|place| noise.map(|word| (place, word))) {
            let mut forged = lines.clone();
            forged[at] = [&words[..place], &[word], &words[place + 1..]].concat().join(" ");
            // A record that still passes proves the same claim, which the checker compares.
            refused += usize::from(fault(&forged).is_some());
        }
    }
    assert!(refused > 500, "{refused}");
}

#[test]
fn a_resumed_search_ends_with_the_same_theorem_and_a_valid_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let (saved, path) = (folder.path().join("saved"), folder.path().join("certificate"));
    let settings = Certification::new().global(true).certificate(&path);
    let run = |budget, stages| settings.clone().budget(budget).method(&shipped(6, stages));
    let stopped = run(Budget::new().checkpoint(&saved).memory_limit(2000), 11).unwrap();
    assert_eq!(stopped.status, Outcome::Limit);
    assert!(run(Budget::new().resume(&saved), 9).is_err());
    let resumed = run(Budget::new().resume(&saved), 11).unwrap();
    assert_valid(&path, &resumed);
    assert_eq!(resumed.claim, run(Budget::new(), 11).unwrap().claim);
}
