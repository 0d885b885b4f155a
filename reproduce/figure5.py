"""Figure 5: nine packings with n from 101 to 200."""

from paper import gallery
from paper.modes import main

EXHIBIT = gallery.exhibit(5, (105, 122, 131, 148, 151, 166, 173, 183, 196))

if __name__ == "__main__":
    main(__doc__, EXHIBIT)
