"""The failure rate of a board from its parts list, by MIL-HDBK-217F Notice 2 or by the makers' rates."""
