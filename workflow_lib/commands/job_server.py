"""Starting and ending the process that forks a local run's jobs (steps/server.py)."""

import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from workflow_lib.core.processes import job_environment
from workflow_lib.workflow.engine import server


@contextmanager
def job_server(is_wanted: bool) -> Iterator[None]:
    """Where none can be started, each job starts by itself. Only on Linux is it safe to fork after numpy."""
    with ExitStack() as stack:
        with suppress(OSError):
            if is_wanted and sys.platform == "linux":
                _start(stack)
        yield


def _start(stack: ExitStack) -> None:
    address = stack.enter_context(tempfile.TemporaryDirectory(prefix="pulsefuse-")) + "/jobs"
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
        listener.bind(address)
        listener.listen(socket.SOMAXCONN)
        command = [sys.executable, "-P", "-m", server.__name__, str(listener.fileno())]
        environment = os.environ | job_environment()
        stack.enter_context(
            subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, pass_fds=[listener.fileno()])
        )
    os.environ[server.SERVER_VARIABLE] = address
    stack.callback(os.environ.pop, server.SERVER_VARIABLE)
