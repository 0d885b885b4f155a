"""Where searches begin: closed forms, crystals, symmetric layouts, and packings of other sizes."""
