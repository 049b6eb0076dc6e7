"""The `nenkin` command, and `python -m nenkin` for where it is not on the PATH."""

import gc


def run() -> None:
    # Imports and replays make many objects and few cycles. Collecting seldom, and not at all on the way
    # out, saves a quarter of a short command's time.
    gc.disable()
    from nenkin.cli.main import main

    gc.freeze()
    gc.set_threshold(200_000)
    gc.enable()
    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
