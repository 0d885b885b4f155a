"""Table 9: the effect of theta, the strength of the perturbation."""

from paper import sensitivity
from paper.modes import main

EXHIBIT = sensitivity.exhibit(9, "theta")

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
