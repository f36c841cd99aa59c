"""`readon lab compare`: people's strategies, each in a process of its own, ranked in pairs."""
