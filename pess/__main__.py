import sys

from pess.cli import main

sys.exit(main())
