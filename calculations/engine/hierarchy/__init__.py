"""The indicators of every item of a hierarchy; docs/methods/hierarchy.md gives the method."""
