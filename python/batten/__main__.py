"""The `batten` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and gives its exit status."""
    # The command tidies up after Ctrl-C itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["batten", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
