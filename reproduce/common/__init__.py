"""Tables, figures and CSV files, for all scripts."""
