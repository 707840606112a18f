//! Threads for one call, which another thread can stop.
//!
//! The pool lives only as long as the call: rayon's global pool deadlocks in a forked child, and
//! ignores the caller's thread count.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rayon::prelude::*;

use crate::Error;

/// The threads that a call may use.
#[derive(Debug)]
pub struct Workers {
    threads: Option<NonZero<usize>>,
    stopped: AtomicBool,
    done: AtomicU64,
}

impl Workers {
    /// At most `threads` threads, or one for each core.
    pub fn new(threads: Option<NonZero<usize>>) -> Self {
        Self { threads, stopped: AtomicBool::new(false), done: AtomicU64::new(0) }
    }

    /// How many pieces of work are finished.
    pub fn done(&self) -> u64 {
        self.done.load(Ordering::Relaxed)
    }

    /// Makes the running call return [`Error::Interrupted`] soon.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub(crate) fn proceed(&self) -> Result<(), Error> {
        if self.stopped.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Runs `work` on each piece. Results keep the pieces' order, whatever the thread count.
    pub(crate) fn map<P: Send, R: Send>(
        &self,
        pieces: Vec<P>,
        work: impl Fn(P) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let run = |piece| {
            self.proceed()?;
            work(piece).inspect(|_| _ = self.done.fetch_add(1, Ordering::Relaxed))
        };
        let threads = if pieces.len() > 1 { self.threads().min(pieces.len()) } else { 1 };
        if threads == 1 {
            return pieces.into_iter().map(run).collect();
        }
        // The calling thread takes no part in the pool, so the pool holds all the threads.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        pool.install(|| pieces.into_par_iter().with_max_len(1).map(run).collect())
    }

    fn threads(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_on_any_number_of_threads() {
        for threads in [1, 2, 7] {
            let workers = Workers::new(NonZero::new(threads));
            let doubled = workers.map((0..100).collect(), |n| Ok(2 * n)).unwrap();
            assert_eq!(doubled, (0..200).step_by(2).collect::<Vec<_>>());
        }
    }

    #[test]
    fn stopped_workers_start_nothing() {
        let workers = Workers::new(None);
        workers.stop();
        assert!(matches!(workers.map(vec![1, 2], Ok), Err(Error::Interrupted)));
    }
}
