"""Seismic fragility of bridges, from real records to a published report."""
