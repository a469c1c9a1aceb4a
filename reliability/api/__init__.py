"""The API as a whole: its routes, and those that span both apps."""
