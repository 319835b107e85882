"""The `hybrid-dep` command."""
