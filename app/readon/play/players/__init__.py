"""Who a player is: the token, the name, recovery, export and deletion."""
