"""Table 5: SED against the records of 2023, n = 301..400."""

from paper import comparison
from paper.modes import main

EXHIBIT = comparison.exhibit(5, 301, 400)

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
