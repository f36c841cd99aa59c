"""Opening SQLite or PostgreSQL, and transactions on either."""
