"""Ground motions: read them, process them, measure them."""
