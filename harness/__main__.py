"""`python -m rngharness`."""

from rngharness.cli.main import main

if __name__ == "__main__":
    main()
