"""What the pages show: templates, words, and the geometry of charts."""
