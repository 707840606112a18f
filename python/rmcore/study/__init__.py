"""The study: the one description of the equipment that feeds every method."""
