"""`python -m xlreserve`, for when the scripts folder is not on the path."""

from xlreserve.cli import main

main()
