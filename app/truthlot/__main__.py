"""`python -m truthlot` runs the command line."""

from truthlot.cli import main

if __name__ == "__main__":
    main()
