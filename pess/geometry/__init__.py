"""Packings, and what is true of one: its feasibility and its contacts."""
