"""The one write path: each change is validated, recorded and counted in one transaction."""
