"""What the `probing-lab` command does with the notebooks: copy, serve and export them."""

# An upload reaches its kernel as one websocket message, and a table may have 50 MB.
LARGEST_MESSAGE = 64 * 2**20


class LaunchError(Exception):
    """Something that the user can mend. The command prints it without a traceback."""
