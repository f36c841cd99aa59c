"""What surrounds every route: admission, guards, failures and the log."""
