"""`python -m spanrisk`."""

from spanrisk.cli.main import main

main()
