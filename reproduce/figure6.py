"""Figure 6: nine packings with n from 201 to 400."""

from paper import gallery
from paper.modes import main

EXHIBIT = gallery.exhibit(6, (205, 230, 244, 263, 298, 317, 355, 361, 395))

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
