"""Table 7: the effect of S_iter, the most iterations of one call of SED."""

from paper import sensitivity
from paper.modes import main

EXHIBIT = sensitivity.exhibit(7, "s_iter")

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
