//! The threads that do the work.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Room for [`MAX_NESTING`](crate::base::limits::MAX_NESTING) levels of any parser in a debug build.
const STACK_SIZE: usize = 32 << 20;

static POOL: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| ThreadPoolBuilder::new().stack_size(STACK_SIZE).build().ok());

/// Runs `job`, and the parallel iterators in it, on threads whose stacks fit the nesting limit.
pub fn run<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        Some(pool) => pool.install(job),
        None => job(),
    }
}
