use super::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// Entries are small whole numbers, so that many vertices are degenerate.
#[test]
fn each_ending_comes_with_its_proof() {
    let (mut simplex, mut counts) = (Simplex::default(), [0; 2]);
    for seed in 0..2000 {
        let mut random = Random::seed_from_u64(seed);
        let (columns, rows) = (random.random_range(1..20u32), random.random_range(1..25));
        let mut whole = |most: i32| f64::from(random.random_range(-most..=most));
        let costs: Vec<f64> = (0..columns).map(|_| whole(2)).collect();
        simplex.start(costs.iter().map(|&cost| (cost, (-1.0, 1.0))));
        simplex.prepare();
        let (mut added, mut ending) = (Vec::new(), Ending::Optimal);
        // Rows come one at a time, as cuts do.
        for _ in 0..rows {
            let entries: Vec<(u32, f64)> =
                (0..columns).map(|column| (column, whole(1) * whole(2) / 2.0)).collect();
            let upper = whole(1) + 0.5;
            let limits = (upper - [0.0, 2.0, f64::INFINITY][whole(2).abs() as usize], upper);
            if ending == Ending::Optimal && simplex.add_row(&entries, limits) {
                added.push((entries, limits));
                ending = simplex.solve(f64::INFINITY);
            }
        }
        let mut linear = if ending == Ending::Optimal { costs } else { vec![0.0; costs.len()] };
        let mut bound = 0.0;
        for (row, price) in simplex.multipliers().filter(|own| own.1.abs() > 1e-9) {
            let (entries, (lower, upper)) = &added[row];
            bound += price * if price > 0.0 { lower } else { upper };
            entries.iter().for_each(|&(column, entry)| linear[column as usize] -= price * entry);
        }
        bound -= linear.iter().map(|c| c.abs()).sum::<f64>();
        counts[usize::from(ending == Ending::Optimal)] += 1;
        if ending != Ending::Optimal {
            assert!(ending == Ending::Infeasible && bound > 1e-9, "{seed}: {ending:?} {bound}");
            continue;
        }
        assert!((bound - simplex.cost()).abs() < 1e-7, "{seed}");
        for (entries, (lower, upper)) in &added {
            let value: f64 = entries
                .iter()
                .map(|&(column, entry)| entry * simplex.values[column as usize])
                .sum();
            assert!((lower - 1e-7..upper + 1e-7).contains(&value), "{seed}");
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

/// The same program has a row for each segment in the general method.
#[test]
fn polylines_reach_the_optimum_of_the_general_method() {
    let (mut program, mut simplex) = (Polylines::default(), Simplex::default());
    for seed in 0..300 {
        let mut random = Random::seed_from_u64(seed);
        let (variables, functions) = (random.random_range(1..7u32), random.random_range(1..9u32));
        program.begin(variables as usize);
        let cost = |column| if column < variables { (0.0, (-1.0, 1.0)) } else { (1.0, (0.0, 1e3)) };
        simplex.start((0..variables + functions).map(cost));
        simplex.prepare();
        for function in 0..functions {
            // The distance of a linear function from a target, with the slope 1 on the left and 2 on the right.
            let row: Vec<f64> = (0..variables).map(|_| random.random_range(-1.0..1.0)).collect();
            let target = random.random_range(-2.0..2.0);
            program.add(&row, [0.0; 2], &[-50.0, target, 50.0], &[-1.0, 2.0]);
            for slope in [-1.0, 2.0] {
                let entries = (0..).zip(row.iter().map(|entry| slope * entry));
                let entries: Vec<_> = entries.chain([(variables + function, -1.0)]).collect();
                simplex.add_row(&entries, (f64::NEG_INFINITY, slope * target));
            }
        }
        assert_eq!(simplex.solve(f64::INFINITY), Ending::Optimal);
        assert!((program.solve(1e9) - simplex.cost()).abs() < 1e-7, "{seed}");
    }
}
