"""Queries on live rooms."""
