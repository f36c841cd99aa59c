"""The Briefing: a round against the clock, and then questions on what was read."""
