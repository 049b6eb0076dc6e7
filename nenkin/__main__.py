"""`python -m nenkin`, for where the command is not on the PATH."""

from nenkin.cli.main import main

if __name__ == "__main__":
    main()
