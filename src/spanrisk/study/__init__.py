"""A study as jobs that are named by what they read, and the code that runs them."""
