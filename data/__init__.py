"""Reference figures and the catalogue. Installed as `pess.data`."""
