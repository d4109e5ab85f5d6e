"""A process that loads what every kernel needs, and then forks a kernel whenever it is asked.

It runs no notebook, hears of no visitor and has no port. Its standard input is a socket to the
server, down which comes a socket for each new kernel: that kernel's line to the server.
"""

import gc
import json
import os
import signal
import socket
import threading
from contextlib import suppress


def main() -> None:
    server = socket.socket(fileno=os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _load()
    # The system then clears away the kernels that end.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    with suppress(ConnectionError):
        server.sendall(b"ready")
        while lines := socket.recv_fds(server, 1, 1)[1]:
            with socket.socket(fileno=lines[0]) as line:
                if os.fork() == 0:
                    server.close()
                    return _be_a_kernel(line)


def _load() -> None:
    # A kernel sets this as it starts, which would be too late for a matplotlib that is loaded.
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    # Not pandas: it decides how to show tables by whether a kernel is there when it is imported.
    import ipykernel.debugger
    import ipykernel.kernelapp  # noqa: F401

    from probing_lab import ui
    from probing_lab.simulation import _warm_up
    from probing_lab.ui import dashboard  # noqa: F401

    _warm_up.main()
    # No formula: matplotlib would keep its fonts open, and the kernels would share their files.
    ui.figure(lambda ax: ax.plot([0, 1]), alt="A first figure loads what later ones need.")
    # A fork takes no thread along, and a lock that one held would stay shut.
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join()
    gc.collect()
    # The collector writes to all that it visits, which would give each kernel a copy of its own.
    gc.freeze()


def _be_a_kernel(line: socket.socket) -> None:
    import ipywidgets
    import numpy as np
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    line.set_inheritable(False)
    line.sendall(str(os.getpid()).encode())
    with line.makefile("rb") as stream:
        order = json.loads(stream.readline())
    threading.Thread(target=_end_with, args=[line], daemon=True).start()
    os.chdir(order["cwd"])
    os.environ.update(order["env"])
    np.random.seed()  # Or all visitors would get the same unseeded numbers.
    # A kernel doesn't watch a parent of 1. It may outlive its real one, and has the line instead.
    kernel = IPKernelApp.instance(parent_handle=1)
    kernel.initialize(order["arguments"])
    ipywidgets.register_comm_target()
    kernel.start()


def _end_with(line: socket.socket) -> None:
    """The server says no more, so this returns when it has hung up or died."""
    with suppress(OSError):
        line.recv(1)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    main()
