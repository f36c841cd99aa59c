"""Queries on players."""
