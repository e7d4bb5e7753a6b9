//! The threads that do the work, and stopping them.
//!
//! Cancellation unwinds the stack, as in rust-analyzer. So a stage takes no token and returns no
//! partial result: it only calls [`stop_if_cancelled`] now and then.

use std::any::Any;
use std::cell::OnceCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Room for [`MAX_NESTING`](crate::base::limits::MAX_NESTING) levels of any parser in a debug build.
const STACK_SIZE: usize = 32 << 20;

/// The fewest nodes, calls or the like that are worth handing to another thread.
pub const GRAIN: usize = 4_096;

static SHARED: LazyLock<Option<Workers>> = LazyLock::new(|| Workers::new().ok());

thread_local! {
    /// The flag of the [`Workers`] that this thread is one of.
    static IS_CANCELLED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Runs `job`, and the parallel iterators in it, on threads whose stacks fit the nesting limit.
/// A job that is already on such a thread stays with its own [`Workers`].
pub fn run<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    let is_worker = IS_CANCELLED.with(|flag| flag.get().is_some());
    if !is_worker && let Some(workers) = &*SHARED { workers.pool.install(job) } else { job() }
}

/// Ends the current job if it was [cancelled](Workers::cancel). It costs one atomic load.
#[inline]
pub fn stop_if_cancelled() {
    if IS_CANCELLED.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        // Unlike `panic!`, this prints nothing.
        panic::resume_unwind(Box::new(Interrupted::Cancelled));
    }
}

/// Threads for one job at a time.
pub struct Workers {
    pool: ThreadPool,
    is_cancelled: Arc<AtomicBool>,
}

/// Why a job has no result.
#[derive(Debug, PartialEq, Eq)]
pub enum Interrupted {
    Cancelled,
    /// With the panic's message.
    Panicked(String),
}

impl Workers {
    pub fn new() -> Result<Self, ThreadPoolBuildError> {
        let is_cancelled = Arc::<AtomicBool>::default();
        let flag = Arc::clone(&is_cancelled);
        let pool = ThreadPoolBuilder::new()
            .stack_size(STACK_SIZE)
            .start_handler(move |_| IS_CANCELLED.with(|own| _ = own.set(Arc::clone(&flag))))
            .build()?;
        Ok(Self { pool, is_cancelled })
    }

    /// Starts `job`, and returns at once. The job before it must have called its `on_end`.
    pub fn start<T>(
        &self,
        job: impl FnOnce() -> T + Send + 'static,
        on_end: impl FnOnce(Result<T, Interrupted>) + Send + 'static,
    ) {
        self.is_cancelled.store(false, Ordering::Relaxed);
        self.pool.spawn(|| {
            on_end(panic::catch_unwind(AssertUnwindSafe(job)).map_err(Interrupted::from_payload));
        });
    }

    /// Makes the running job end at its next [`stop_if_cancelled`].
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

impl Interrupted {
    fn from_payload(payload: Box<dyn Any + Send>) -> Self {
        if payload.is::<Self>() {
            return Self::Cancelled;
        }
        let formatted = || payload.downcast_ref::<String>().map(String::as_str);
        let message = payload.downcast_ref::<&str>().copied().or_else(formatted);
        Self::Panicked(message.unwrap_or("no message").to_owned())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{self, Receiver};

    use rayon::prelude::*;

    use super::{Interrupted, Workers, run, stop_if_cancelled};

    fn start(workers: &Workers, job: fn()) -> Receiver<Result<(), Interrupted>> {
        let (sender, receiver) = mpsc::channel();
        workers.start(job, move |result| sender.send(result).unwrap());
        receiver
    }

    fn spin_on_every_thread() {
        run(|| {
            (0..8).into_par_iter().for_each(|_| {
                loop {
                    stop_if_cancelled()
                }
            })
        });
    }

    #[test]
    fn cancelling_ends_one_job_and_no_other() {
        let workers = Workers::new().unwrap();
        let ended = start(&workers, spin_on_every_thread);
        workers.cancel();
        run(stop_if_cancelled);
        assert_eq!(ended.recv().unwrap(), Err(Interrupted::Cancelled));
        assert_eq!(start(&workers, stop_if_cancelled).recv().unwrap(), Ok(()));
    }

    #[test]
    fn a_panic_ends_only_its_job() {
        let workers = Workers::new().unwrap();
        let ended = start(&workers, || panic!("a fault"));
        assert_eq!(ended.recv().unwrap(), Err(Interrupted::Panicked("a fault".into())));
        assert_eq!(start(&workers, || ()).recv().unwrap(), Ok(()));
    }
}
