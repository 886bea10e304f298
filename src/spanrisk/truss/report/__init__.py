"""The report of a truss: its drawings, charts and sections."""
