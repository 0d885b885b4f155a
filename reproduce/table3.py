"""Table 3: SED against the records of 2023, n = 101..200."""

from paper import comparison
from paper.modes import main

EXHIBIT = comparison.exhibit(3, 101, 200)

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
