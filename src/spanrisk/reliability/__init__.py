"""Probability that several assessments share: distributions, and methods on them."""
