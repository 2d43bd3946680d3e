"""`python -m irpsim`."""

import sys
from pathlib import Path

from irpsim.cli import main

if __name__ == "__main__":
    # `-m` puts the working folder first, where a user's own solver.py or checker.py would hide our packages.
    if Path(sys.path[0]).resolve() == Path.cwd() != Path(__file__).resolve().parents[1]:
        del sys.path[0]
    main()
