"""Collections of imported articles, and the rounds drawn from them."""
