"""Repair times: predicted, observed and demonstrated (RADC-TR-82-185)."""

LIMIT_HOURS = 10.0
"""The report's for records: longer ones were mostly waits for spares, or intermittent faults."""
