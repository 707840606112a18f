//! Calling a kernel: its errors, and Ctrl-C.

use std::num::NonZero;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use rmcore::{Error, Workers};

pyo3::import_exception!(rmcore.errors, InputError);

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

pub fn to_python(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Overflow | Error::Backlog { .. } | Error::LongTrace { .. } => {
            InputError::new_err(message)
        }
        Error::Interrupted => PyKeyboardInterrupt::new_err(message),
        Error::Threads(_) => PyOSError::new_err(message),
        Error::Malformed(_) => PyRuntimeError::new_err(message),
    }
}

/// Runs `kernel` on another thread, because only the calling thread can see Ctrl-C.
pub fn interruptible<R: Send>(
    py: Python<'_>,
    threads: Option<NonZero<usize>>,
    kernel: impl FnOnce(&Workers) -> Result<R, Error> + Send,
) -> PyResult<R> {
    reporting(py, threads, None, kernel)
}

/// The same, calling `progress` now and then with the number of pieces done.
pub fn reporting<R: Send>(
    py: Python<'_>,
    threads: Option<NonZero<usize>>,
    progress: Option<Py<PyAny>>,
    kernel: impl FnOnce(&Workers) -> Result<R, Error> + Send,
) -> PyResult<R> {
    let workers = &Workers::new(threads);
    let poll = |py: Python| {
        progress.as_ref().map(|report| report.call1(py, (workers.done(),))).transpose()?;
        py.check_signals()
    };
    py.detach(|| {
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            std::thread::Builder::new()
                .spawn_scoped(scope, move || sender.send(kernel(workers)))?;
            loop {
                match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(result) => return result.map_err(to_python),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(poll).inspect_err(|_| workers.stop())?;
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(PyRuntimeError::new_err("the kernel failed"));
                    }
                }
            }
        })
    })
}
