//! Every way in which a kernel can fail.

/// Why a kernel gave no result.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The caller broke a kernel's contract; no user's input leads here.
    #[error("malformed kernel input: {0}")]
    Malformed(&'static str),
    #[error("the values given make a figure too large to represent")]
    Overflow,
    #[error(
        "more than {most} jobs were open on simulated day {day}: work arrives faster than it is \
         done; add technicians or equipment, or simulate fewer days"
    )]
    Backlog { most: usize, day: u64 },
    #[error("the trace would have more than {most} rows; trace fewer days")]
    LongTrace { most: usize },
    #[error("interrupted")]
    Interrupted,
    #[error("cannot start worker threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}

pub(crate) fn require(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::Malformed(otherwise))
}
