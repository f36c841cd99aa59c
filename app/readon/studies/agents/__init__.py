"""Programs that take part in a study beside its people, each under a name."""
