"""Importing the user's code, afresh for each command and without touching `sys.path`.

While a command runs, a module has its real name if that is free, and a private one if not. When
the command ends, all move to their private names. Each module has its own `__import__`, which finds
its neighbours under whichever names they have.
"""

import sys

from rngharness.core.importing.finder import Finder

# The private names lie within this package, so a process that meets one gets the finder first.
sys.meta_path.insert(0, Finder())
