"""The paper's claims, computed again."""
