//! Forgeries of `minimize` in version 1.

use crate::{signed, stored_lines, verdict};

fn objection(text: &str) -> Option<String> {
    verdict(text.as_bytes()).err()
}

/// The objection after `from` becomes `to` wherever it occurs in a line.
fn objection_to_edit(lines: &[String], line: usize, from: &str, to: &str) -> String {
    let mut lines = lines.to_vec();
    assert!(lines[line].contains(from), "{from} is not in {}", lines[line]);
    lines[line] = lines[line].replace(from, to);
    objection(&signed(&lines)).unwrap_or_else(|| panic!("{from} -> {to} was accepted"))
}

#[test]
fn any_change_or_cut_breaks_the_frame() {
    let text = signed(&stored_lines("unfinished"));
    assert_eq!(objection(&text), None);
    assert_eq!(objection(&text.replace('\n', "\r\n")), None);
    assert!(objection(&text.replacen("a^2", "a^4", 1)).unwrap().contains("checksum"));
    for length in [text.len() - 3, text.len() - 13, text.len() / 2, 26] {
        assert!(objection(&text[..length]).is_some(), "{length}");
    }
}

#[test]
fn a_changed_problem_or_claim_fails_even_with_a_new_checksum() {
    let lines = stored_lines("least_norm_4_5");
    let last = lines.len() - 1;
    objection_to_edit(&lines, 1, "2*a+2*b+c=1", "2*a+2*b+c=0.999");
    objection_to_edit(&lines, 1, "2*a^2+2*b^2+c^2", "2*a^2+2*b^2+c^2-1e-6");
    objection_to_edit(&lines, 1, "\"maximize\":false", "\"maximize\":true");
    objection_to_edit(&lines, 1, "\"slack\":0.0", "\"slack\":0.001");
    for (line, key, twice) in
        [(1, "\"maximize\":false", "\"maximize\":true"), (last, "\"lower\":", "\"lower\":\"9\"")]
    {
        assert!(
            objection_to_edit(&lines, line, key, &format!("{twice},{key}")).contains("comes twice")
        );
    }
    assert!(objection_to_edit(&lines, 1, "a in [-2,2]", "a in [-3,2]").contains("cover"));

    let claim: serde_json::Value = serde_json::from_str(&lines[last]["claim ".len()..]).unwrap();
    let text = |pointer: &str| claim.pointer(pointer).unwrap().as_str().unwrap().to_owned();
    let edited = |edits: &[(&str, String)]| {
        let mut claim = claim.clone();
        edits
            .iter()
            .for_each(|(pointer, new)| *claim.pointer_mut(pointer).unwrap() = new.as_str().into());
        objection(&signed(&[&lines[..last], &[format!("claim {claim}")]].concat())).unwrap()
    };
    assert!(edited(&[("/optimum/0", text("/optimum/1"))]).contains("sum of the parts"));
    let witness = text("/parts/0/witness");
    let (upper, point) = witness.split_once(' ').unwrap();
    let higher = taylorbound::format_lower(upper.parse().unwrap());
    assert!(
        edited(&[("/parts/0/lower", upper.into()), ("/optimum/0", higher)])
            .contains("below the claimed")
    );
    assert!(
        edited(&[("/parts/0/witness", format!("{} {point}", text("/parts/0/lower")))])
            .contains("upper bound")
    );
    assert!(edited(&[("/parts/0/witness", "2 0 0".into())]).contains("upper bound"));
    assert!(edited(&[("/parts/0/regions/0/only", "3 0 0 0 0 0 0".into())]).contains("cluster"));
}

#[test]
fn every_missing_box_and_every_false_rejection_is_found() {
    let lines = stored_lines("least_norm_4_5");
    // A record that keeps its cell as it was is not needed.
    let is_idle = |line: &str| {
        let words: Vec<&str> = line.split(' ').collect();
        words[10..] == ["keep", words[1]]
    };
    for record in (2..lines.len() - 1).step_by(3).filter(|&record| !is_idle(&lines[record])) {
        let without = [&lines[..record], &lines[record + 1..]].concat();
        assert!(objection(&signed(&without)).unwrap().contains("cover"), "line {record}");
    }
    // The root alone covers the domain, but no step can reject it.
    let root: Vec<&str> = lines[2].split(' ').take(10).collect();
    for ending in [
        "drop",
        "rest",
        "propagate 9 reject",
        "slopes reject",
        "unique reject",
        "newton 0 reject",
        "model 3 farkas 2 1 1 0 reject",
    ] {
        let forged = [
            lines[0].clone(),
            lines[1].clone(),
            format!("{} {ending}", root.join(" ")),
            lines[lines.len() - 1].clone(),
        ];
        assert!(objection(&signed(&forged)).unwrap().starts_with("line 3"), "{ending}");
    }
    for ending in ["slopes to 1 0 0.41 0.42 keep -inf", "keep 1.12", "split -inf 0 7"] {
        let forged = [&lines[..2], &[format!("{} {ending}", root.join(" "))], &lines[3..]].concat();
        assert!(objection(&signed(&forged)).unwrap().starts_with("line 3"), "{ending}");
    }
}
