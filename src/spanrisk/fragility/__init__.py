"""From a table of demands to fragility curves. It knows nothing of bridges or OpenSees."""
