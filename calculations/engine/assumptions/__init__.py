"""What a met requirement rests on; docs/methods/assumptions.md gives the method."""
