"""Live rooms: a class plays one feed at one moment, beside the algorithms."""
