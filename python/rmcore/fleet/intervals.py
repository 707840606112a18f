"""Means across replications, with Student's 95 % interval."""

import numpy as np

from rmcore.fleet.books import Array, ratio


def mean_and_half_width(values: Array) -> tuple[Array, Array]:
    """Along the first axis, leaving out NaN. The half-width is NaN with fewer than two values."""
    from scipy.special import stdtrit

    missing = np.isnan(values)
    count = (~missing).sum(axis=0).astype(np.float64)
    # Measured from the largest, equal values give exactly their own mean and no width.
    largest = np.fmax.reduce(values, axis=0)
    offsets = np.where(missing, 0, values - largest)
    shift = ratio(offsets.sum(axis=0), count)
    squares = (np.where(missing, 0, offsets - shift) ** 2).sum(axis=0)
    counts, kinds = np.unique(count, return_inverse=True)
    quantiles = stdtrit(counts - 1, 0.975)[kinds].reshape(count.shape)
    return largest + shift, quantiles * np.sqrt(ratio(squares, count * (count - 1)))
