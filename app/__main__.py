"""`python -m app` is an alias of `truthlot`."""

from truthlot.cli import main

if __name__ == "__main__":
    main()
