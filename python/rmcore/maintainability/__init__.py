"""Repair times: predicted, observed and demonstrated (RADC-TR-82-185)."""
