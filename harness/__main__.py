"""`python -m rngharness`."""

import sys

if __name__ == "__main__":
    if not sys.flags.safe_path:
        # Python has put the working folder first, where a numpy.py would replace the library.
        sys.path.append(sys.path.pop(0))
    from rngharness.cli.main import main

    main()
