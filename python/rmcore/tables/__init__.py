"""The one reader (`read`) and the one writer (`write`) of every table."""
