"""Researchers: their logins, their accounts, what they share, and each study's log."""

from readon.studies.researchers.logins import Researchers, TooManyAttempts

__all__ = ["Researchers", "TooManyAttempts"]
