use super::*;
use crate::Problem;
use crate::numeric::testing::cases;
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::problem::testing::*;
use crate::problem::{Aim, Form, Rewriting};
use crate::proof::format::Short;
use crate::proof::minimum::{Slack, Task};
use proptest::prelude::*;

fn task_of(problem: &Problem) -> (Task<Iv>, Vec<usize>) {
    let form = Form::new(problem, Aim::Minimize, Rewriting::Normal).unwrap();
    (
        Task::new(problem, &form, 0, Slack::NONE),
        form.parts[0].variables.iter().map(|&v| v as usize).collect(),
    )
}

fn ranges_on(task: &Task<Iv>, sides: &[Iv]) -> Option<Ranges<Iv>> {
    let (mut slots, mut ranges) = (Vec::new(), Ranges::default());
    task.enclose(sides, &mut slots, &mut Vec::new())?;
    task.lifting()?.enclose(&slots, &mut ranges).then_some(ranges)
}

/// Each cut of the box, and how far it holds at a point whose own ranges are given.
fn slacks(
    lifting: &Lifting<Iv>,
    wide: &Ranges<Iv>,
    point: &Ranges<Iv>,
    shares: &[f64],
) -> Vec<(CutName, Iv)> {
    let mut all = Vec::new();
    for (column, own) in lifting.columns.iter().enumerate() {
        for (kind, share) in (0..4).flat_map(|kind| shares.iter().map(move |share| (kind, share))) {
            let [a, b] = wide.operands[column];
            let side = if matches!(own.term, Term::Perspective(_)) { a / b } else { a };
            let at = Short::new(side.lo() + share * side.width());
            let name = CutName {
                column: column as u32,
                is_upper: kind & 1 == 1,
                is_second: kind & 2 == 2,
                at,
            };
            if let Some(cut) = lifting.cut(name, wide) {
                let terms = own
                    .operands
                    .iter()
                    .zip(cut.slopes)
                    .map(|(operand, slope)| operand.0.range(&point.columns).scale(slope));
                let right = terms.fold(Iv::point(cut.offset), |sum, term| sum + term);
                all.push((name, own.value.range(&point.columns).scale(cut.sign) - right));
            }
        }
    }
    all
}

/// Random ones, and those with each kind of bond and with squares to complete.
fn objective() -> impl Strategy<Value = String> {
    let special = vec![
        "x*ln(x/y)",
        "y*exp(x/y)",
        "y*sqrt(x/y) + z",
        "x^2/(y+z)",
        "y*sin(x/y)",
        "(x+1)*(y-2*z)",
        "(x+y)/(z-x)",
        "x/pi + y*z",
        "x^2+y^2+z^2+x*y+0.3*y*z-x*z",
        "-(x+y)^2-(y+z+1)^2-(x-z)^2-(x+0.1*z)^2",
        "x^-2 + y^-3 + z^5",
        "x^-0.7 + y^1.3 + z^0.3",
    ];
    prop_oneof![3 => expression(), 1 => proptest::sample::select(special).prop_map(str::to_owned)]
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn rows_and_cuts_hold_at_every_point(text in objective(), sides in sides(), at in samples(), is_whole in any::<bool>()) {
        let mut sides = sides;
        let mut source = format!("minimize {text}; constraints x + 2*y - z <= 100;");
        if is_whole {
            sides[0] = Iv::new(sides[0].lo().floor(), sides[0].hi().ceil());
            source += "integer(x);";
        }
        let problem = Problem::parse(&format!("{} {source} end", declarations(&sides))).unwrap();
        let (task, variables) = task_of(&problem);
        let own = |sides: &[Iv]| variables.iter().map(|&i| sides[i]).collect::<Vec<Iv>>();
        for shares in &at {
            let mut x = point_in(&sides, shares);
            x[0] = if is_whole { x[0].round() } else { x[0] };
            let Some(value) = problem.exact_objective(&x) else { continue };
            let point: Vec<Iv> = x.iter().map(|&x| Iv::point(x)).collect();
            let (wide, point) = (ranges_on(&task, &own(&sides)).unwrap(), ranges_on(&task, &own(&point)).unwrap());
            let lifting = task.lifting().unwrap();
            prop_assert!(holds_value(lifting.rows[0].range(&point.columns), &value));
            prop_assert!(holds_value(lifting.rows[0].range(&wide.columns), &value));
            for (name, slack) in slacks(lifting, &wide, &point, &at[0]) {
                prop_assert!(slack.hi() >= 0.0, "{name:?} at {x:?}: {slack:?}");
            }
        }
    }
}

#[test]
fn cuts_touch_their_terms() {
    for (text, x) in [
        ("x*y", [1.0, 2.0]),
        ("exp(x) + y", [1.5, 1.0]),
        ("ln(x) + y", [2.0, 1.0]),
        ("max(x, y)", [1.0, 2.0]),
    ] {
        let (task, _) = task_of(&Problem::from_expression(text, &["x=[1,2]", "y=[1,2]"]).unwrap());
        let (wide, point) = (
            ranges_on(&task, &task.domain()).unwrap(),
            ranges_on(&task, &x.map(Iv::point)).unwrap(),
        );
        let found = slacks(task.lifting().unwrap(), &wide, &point, &[0.5]);
        assert!(found.iter().any(|(name, slack)| !name.is_upper && slack.mag() < 1e-14), "{text}");
    }
}

#[test]
fn only_whole_terms_make_a_lattice() {
    let step = |text: &str| {
        let problem = Problem::from_expression(text, &["x=[0,5]", "y=[0,5]", "z=[0,5]"]).unwrap();
        let (task, _) = task_of(&problem.with_constraints(&["integer(x)", "integer(y)"]).unwrap());
        task.lifting().unwrap().lattice.map(|[offset, step]| [offset.mid(), step.mid()])
    };
    assert_eq!(step("1.5*x*y + 2.25*y + 0.125"), Some([0.125, 0.75]));
    assert_eq!(
        [step("x + z"), step("x*z"), step("x/y"), step("pi*x + y"), step("sqrt(x)")],
        [None; 5]
    );
}
