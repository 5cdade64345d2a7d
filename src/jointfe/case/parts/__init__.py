"""The tables of a joint's members and parts, and the checks on how they fit together."""
