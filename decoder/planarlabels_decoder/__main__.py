"""`python -m planarlabels_decoder` reports what this installation has."""

from . import IMPLEMENTATION, sqlite_extension_path


def main() -> None:
    print("decoder:", "C" if IMPLEMENTATION == "c" else "plain Python (the C extension was not built)")
    try:
        print("SQLite extension:", sqlite_extension_path())
    except FileNotFoundError as error:
        print(error)


if __name__ == "__main__":
    main()
