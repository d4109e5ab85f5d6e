"""Start JupyterLab or Voila on the loopback address, and stop it with all its kernels."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

HOST = "127.0.0.1"


def jupyterlab(folder, scratch):
    return serve(
        scratch,
        "jupyterlab",
        f"--ServerApp.root_dir={folder}",
        f"--ip={HOST}",
        "--ServerApp.port_retries=0",
        "--IdentityProvider.token=test",
        "--allow-root",
        "--expose-app-in-browser",
        # These three would ask the internet for news, updates and extensions.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    )


def voila(folder, scratch):
    return serve(scratch, "voila", str(folder), f"--Voila.ip={HOST}")


@contextmanager
def serve(scratch, module, *arguments):
    """Yield the server's address. Its settings, its log and what it trusts stay in `scratch`."""
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        port = probe.getsockname()[1]
    private = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(scratch / name.lower()) for name in private}
    command = [sys.executable, "-m", module, *arguments, f"--port={port}", "--no-browser"]
    log = scratch / f"{module}.log"
    with log.open("w") as stream:
        server = subprocess.Popen(command, env=environment, stdout=stream, stderr=stream)
    try:
        deadline = time.monotonic() + 120
        while not is_listening(port):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://{HOST}:{port}"
    finally:
        server.terminate()
        try:
            server.wait(20)
        except subprocess.TimeoutExpired:
            server.kill()


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex((HOST, port)) == 0
