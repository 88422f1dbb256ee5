//! Refuses at once a number of vertices that this process could never hold.
//!
//! A file of twenty bytes can declare millions of vertices. Running out of memory would refuse them too,
//! but only after many seconds, or by having the system kill us.

use rustix::process::{Resource, getrlimit};

/// A run keeps a vertex's name and cluster for the search, in the certificate, and again for the checker.
const BYTES_PER_VERTEX: u64 = 400;
/// Fewer vertices fit anywhere, which spares small graphs the questions to the system.
const FEW_VERTICES: usize = 1_000_000;

pub fn check_room_for(vertices: usize) -> Result<(), String> {
    let needed = vertices as u64 * BYTES_PER_VERTEX;
    match (vertices > FEW_VERTICES).then(most_bytes).flatten() {
        Some(most) if needed > most => {
            let [needed, most] = [needed, most].map(|bytes| bytes as f64 / 1e9);
            Err(format!(
                "{vertices} vertices need about {needed:.1} GB of memory, and the limit here is {most:.1} GB"
            ))
        }
        _ => Ok(()),
    }
}

/// The least of the limits on this process and on its container.
fn most_bytes() -> Option<u64> {
    let of_container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .map(|path| std::fs::read_to_string(path).ok()?.trim().parse().ok());
    let of_process = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    of_container.into_iter().chain(of_process).flatten().min()
}
