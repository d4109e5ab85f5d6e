"""What the `probing-lab` command does with the notebooks: copy, serve and export them."""

# A file from an upload widget reaches its kernel as one websocket message.
LARGEST_MESSAGE = 64 * 2**20


class LaunchError(Exception):
    """Something that the user can mend. The command prints it without a traceback."""
