//! Loops that use the pool's threads only if the task allows more than one.

use rayon::prelude::*;

/// Items differ widely in their work, so each thread gets many small jobs that others can take over.
const JOBS_PER_THREAD: usize = 64;

pub fn map_on_threads<T: Send, U: Send>(
    threads: usize,
    items: Vec<T>,
    map: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    if threads > 1 && items.len() > 1 {
        let most_in_a_job = items.len().div_ceil(JOBS_PER_THREAD * threads);
        items.into_par_iter().with_max_len(most_in_a_job).map(map).collect()
    } else {
        items.into_iter().map(map).collect()
    }
}

pub fn for_each_on_threads<T: Send>(
    threads: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) + Send + Sync,
) {
    if threads > 1 {
        map_on_threads(threads, items.into_iter().collect(), work);
    } else {
        for item in items {
            work(item);
        }
    }
}
