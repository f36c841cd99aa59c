"""The search for a strategy's worst feed."""
