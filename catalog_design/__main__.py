"""`python -m catalog_design` is the command line."""

from catalog_design.cli import main

if __name__ == "__main__":
    main()
