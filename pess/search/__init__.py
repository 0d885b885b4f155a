"""The searches. Private to pess: `pess.solve` and `pess.replay` are the way in."""
