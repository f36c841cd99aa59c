"""Queries on studies, their participants and the researcher."""
