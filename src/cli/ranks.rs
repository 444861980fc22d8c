//! Runs under `mpirun`: every rank searches, and rank 0 alone speaks.

use std::sync::{Mutex, PoisonError};
use taylorbound::{Cluster, Result};

static JOINED: Mutex<Option<Cluster>> = Mutex::new(None);

fn joined() -> std::sync::MutexGuard<'static, Option<Cluster>> {
    JOINED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The number of ranks, from what Open MPI, MPICH and Slurm's `srun` tell their processes.
fn launched() -> usize {
    let is_slurm_step = std::env::var_os("PMIX_RANK").is_some();
    let names = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]
        .into_iter()
        .chain(is_slurm_step.then_some("SLURM_NTASKS"));
    names.filter_map(|name| std::env::var(name).ok()?.parse().ok()).next().unwrap_or(1)
}

#[cfg(feature = "mpi")]
fn start() -> Result<Cluster> {
    Cluster::mpi()
}

#[cfg(not(feature = "mpi"))]
fn start() -> Result<Cluster> {
    let advice = "this taylorbound was built without MPI, so each rank would repeat the whole search: \
                  install it with `--features mpi`";
    Err(taylorbound::Error::Invalid(advice.to_owned()))
}

/// The cluster that this process was started in.
pub fn join() -> Result<Cluster> {
    match &mut *joined() {
        Some(cluster) => Ok(cluster.clone()),
        None if launched() <= 1 => Ok(Cluster::alone()),
        place => Ok(place.insert(start()?).clone()),
    }
}

/// Whether another rank prints the result and writes the files.
pub fn is_silent() -> bool {
    joined().as_ref().is_some_and(|cluster| cluster.rank() > 0)
}

/// Ends MPI in good order. After an error this is not called, since it would wait for ranks that
/// may be waiting for this one; `mpirun` then ends them all.
pub fn leave() {
    joined().take();
}
