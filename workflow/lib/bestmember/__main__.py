"""`python -m bestmember` is the `bestmember` command."""

from bestmember.cli.main import main

main()
