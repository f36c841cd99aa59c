"""Whether a game on a shared feed looks as if its player knew the feed."""
