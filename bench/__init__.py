"""Benchmarks: `contests` against `peers` for the ratios, and `suites` for asv."""
