"""What `import spanrisk` offers: the work of the commands, for scripts and notebooks."""
