"""Queries on games, their feeds and their moves."""
