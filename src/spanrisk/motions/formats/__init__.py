"""Record file formats, a module each. `registry` recognises them by content."""
