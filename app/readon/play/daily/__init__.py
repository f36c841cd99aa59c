"""The daily round. Its calendar is `play.calendar`, since games and boards need it too."""
