"""The daily and skill boards."""
