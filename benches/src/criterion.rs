//! Every workload at its usual size and at ten times that, on one thread and on all.

use std::cell::LazyCell;
use std::time::Duration;

use batten_benches::WORKLOADS;
use criterion::{BatchSize, Criterion, SamplingMode, Throughput};
use rayon::ThreadPoolBuilder;

fn main() -> anyhow::Result<()> {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(10_000)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let one = ThreadPoolBuilder::new().num_threads(1).build()?;
    let all = ThreadPoolBuilder::new().build()?;
    for &(name, usual, prepare) in WORKLOADS {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        for size in [usual, 10 * usual] {
            // A benchmark that is filtered out needs no input.
            let work = LazyCell::new(|| prepare(size).expect("the input is valid"));
            group.throughput(Throughput::Elements(size as u64));
            for (threads, pool) in [("one-thread", &one), ("all-threads", &all)] {
                group.bench_function(format!("{size}/{threads}"), |bencher| {
                    let work = &*work;
                    let run = |()| pool.install(work).expect("the work succeeds");
                    bencher.iter_batched(|| (), run, BatchSize::PerIteration);
                });
            }
        }
    }
    criterion.final_summary();
    Ok(())
}
