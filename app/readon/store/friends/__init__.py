"""Queries on challenges and groups."""
