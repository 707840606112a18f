//! Every way in which a kernel can fail.

/// Why a kernel gave no result.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The caller broke a kernel's contract; no user's input leads here.
    #[error("malformed kernel input: {0}")]
    Malformed(&'static str),
    #[error("the values given make a figure too large to represent")]
    Overflow,
    #[error("interrupted")]
    Interrupted,
    #[error("cannot start worker threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}

pub(crate) fn require(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::Malformed(otherwise))
}
