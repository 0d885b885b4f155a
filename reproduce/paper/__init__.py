"""The runs and the published figures behind the paper's exhibits."""
