"""Table 4: SED against the records of 2023, n = 201..300."""

from paper import comparison
from paper.modes import main

EXHIBIT = comparison.exhibit(4, 201, 300)

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
