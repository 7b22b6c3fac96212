"""`python -m pyharness` is `sep1975`."""

import sys

from pyharness.cli import main

sys.exit(main())
