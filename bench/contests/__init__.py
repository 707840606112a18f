"""Each speed target, measured against its peer."""
