"""Self-contained SVG charts."""
