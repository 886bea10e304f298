"""The sections of the reports: each has a module here and a template of the same name."""
