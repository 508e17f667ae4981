"""`python -m invlib` is the `invlib` command."""

from invlib._cli import main

if __name__ == "__main__":
    main()
