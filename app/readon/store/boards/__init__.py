"""Queries on the boards."""
