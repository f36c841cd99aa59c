"""Backing up, restoring, copying and checking a whole database."""
