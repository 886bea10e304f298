"""Self-contained pages and their figures. Nothing here computes a result."""
