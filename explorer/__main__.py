"""`python -m explorer` is the `wolfe-explorer` command."""

from explorer.cli import main

if __name__ == "__main__":
    main(prog_name="wolfe-explorer")
