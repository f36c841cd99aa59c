"""Challenges and groups."""
