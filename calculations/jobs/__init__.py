"""One queue, in the database, for all work whose cost grows with a user's file or project."""
