"""Every table and figure of the paper."""

from importlib import import_module

from paper.modes import main

NAMES = [f"table{k}" for k in range(1, 10)] + [f"figure{k}" for k in range(1, 8)]

if __name__ == "__main__":
    main(__doc__, *(import_module(name).EXHIBIT for name in NAMES))
