"""`python -m halfway` is the `halfway` command."""

import sys

from halfway.cli.app import main

sys.exit(main())
