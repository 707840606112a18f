//! `rmcore._core`: conversion between Python and the kernels. `_core.pyi` describes it.

mod calls;
mod study;
mod sweep;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use super::{study::Study, sweep::Sweep};
}
