"""The search for the most items that a container holds."""
