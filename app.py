"""The entry point: `python app.py` and the `bellroute` command."""


def main() -> None:
    # Imported here, since each solver process that the dashboard starts loads this file again.
    from dashboard.cli import bellroute

    bellroute(prog_name="bellroute")


if __name__ == "__main__":
    main()
