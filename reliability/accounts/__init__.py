"""Who may use the site, and their API tokens."""
