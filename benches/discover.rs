//! Curves per second of the whole search on one thread, with its starts, refills and refinement.

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use taylorbound::Budget;
use taylorbound::composition::discover;
use taylorbound::continuation::Discovery;

fn curves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("curves");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let settings = Discovery::new().sweeps(8).solutions(1).budget(Budget::new().threads(1));
    for (order, stages) in [(8, 21), (10, 31), (10, 35), (10, 41)] {
        let search = || discover(order, stages, &settings).expect("the size is valid");
        // The search is deterministic, so every run follows this many curves.
        group.throughput(Throughput::Elements(search().work.curves));
        group.bench_function(format!("order {order}, {stages} stages"), |b| b.iter(search));
    }
    group.finish();
}

criterion_group!(benches, curves);
criterion_main!(benches);
