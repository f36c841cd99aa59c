"""The Briefing's questions, and the points that its answers keep."""
