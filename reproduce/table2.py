"""Table 2: SED against the records of 2023, n = 5..100."""

from paper import comparison
from paper.modes import main

EXHIBIT = comparison.exhibit(2, 5, 100)

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
