"""The parts of `quality.py` and `speed.py`."""
