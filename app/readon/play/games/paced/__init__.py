"""Games in which the server's clock makes moves too."""
