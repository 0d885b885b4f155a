"""The scripts take matplotlib from here, so that its absence is an error with a remedy."""

import sys

try:
    from matplotlib.figure import Figure
    from matplotlib.patches import Circle
except ModuleNotFoundError as error:
    print(f'error: {error}. In this clone, run: pip install -e ".[plot]"', file=sys.stderr)
    sys.exit(2)

__all__ = ["Circle", "Figure"]
