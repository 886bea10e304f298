"""Rank an inventory of bridges by annual scour risk (HYRISK)."""
