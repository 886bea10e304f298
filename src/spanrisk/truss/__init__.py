"""System reliability of a truss railway bridge under any train."""
