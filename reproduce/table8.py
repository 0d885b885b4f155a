"""Table 8: the effect of c, which sets the number of perturbed layouts."""

from paper import sensitivity
from paper.modes import main

EXHIBIT = sensitivity.exhibit(8, "c")

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
