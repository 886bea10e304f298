"""The one source of settings. The JSON schema and the reference page come from it."""
