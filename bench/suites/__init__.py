"""Time and peak memory, for asv to track across commits."""
