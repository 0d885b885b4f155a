"""The catalogue, published tables, and proven bounds."""
