"""`python -m clsc_desktop.cli` is `clsc`."""

import sys

from clsc_desktop.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
