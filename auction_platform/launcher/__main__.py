import sys

from auction_platform.launcher.cli import main

sys.exit(main())
