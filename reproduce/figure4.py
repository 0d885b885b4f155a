"""Figure 4: nine packings with n up to 100."""

from paper import gallery
from paper.modes import main

EXHIBIT = gallery.exhibit(4, (57, 73, 76, 82, 84, 87, 93, 95, 100))

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
