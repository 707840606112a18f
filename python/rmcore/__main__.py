"""`python -m rmcore` is the `rmcore` command."""

from rmcore.cli import main

main()
