//! The dense product, square root and exponential, for one model and for a full batch.
//!
//! `scripts/compare_kernels.py` runs this beside DACE and MC++.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use std::hint::black_box;
use std::time::Duration;
use taylorbound::{ModelBatch, Result, Space, TaylorModel, interval};

/// Variables and order.
const SIZES: [(usize, usize); 4] = [(2, 10), (6, 5), (9, 5), (6, 10)];

/// Two models in which every coefficient is not zero. The peers get the same two.
fn operands(space: &Space) -> (TaylorModel, TaylorModel) {
    let weighted = space.variables().into_iter().zip(1..).map(|(x, k)| x / f64::from(k));
    let sum = weighted.reduce(|sum, term| sum + term).expect("there are variables");
    (sum.exp(), (sum + 3.0).recip())
}

fn bench_size(criterion: &mut Criterion, variables: usize, order: usize) -> Result<()> {
    let first = Space::new(&vec![interval(-0.05, 0.05)?; variables], order)?;
    let mut pairs = Vec::new();
    for lane in 0..ModelBatch::capacity() {
        let side = interval(0.01 * lane as f64 - 0.05, 0.01 * lane as f64 + 0.05)?;
        pairs.push(operands(&first.with_domain(&vec![side; variables])?));
    }
    let (left, right): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    let (a, b) = (&left[0], &right[0]);
    let (many_a, many_b) = (&ModelBatch::new(&left)?, &ModelBatch::new(&right)?);
    // An operation that fell back to plain intervals would be fast and mean nothing.
    for result in [a * b, a.sqrt(), a.exp()] {
        assert_eq!(result.polynomial().terms().count(), a.polynomial().terms().count());
    }

    let mut group = criterion.benchmark_group(format!("kernels_{variables}_{order}"));
    group.warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(600));
    group.sample_size(20).throughput(Throughput::Elements(1));
    group.bench_function("single_product", |timer| timer.iter(|| black_box(a) * b));
    group.bench_function("single_sqrt", |timer| timer.iter(|| black_box(a).sqrt()));
    group.bench_function("single_exp", |timer| timer.iter(|| black_box(a).exp()));
    group.throughput(Throughput::Elements(left.len() as u64));
    group.bench_function("batched_product", |timer| timer.iter(|| black_box(many_a) * many_b));
    group.bench_function("batched_sqrt", |timer| timer.iter(|| black_box(many_a).sqrt()));
    group.bench_function("batched_exp", |timer| timer.iter(|| black_box(many_a).exp()));
    group.finish();
    Ok(())
}

fn kernels(criterion: &mut Criterion) {
    for (variables, order) in SIZES {
        bench_size(criterion, variables, order).expect("the sizes are within the limits");
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
