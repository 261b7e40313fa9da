"""``python -m sagmodel``."""

import sys

from sagmodel.cli import main

sys.exit(main())
