"""One process from which the jobs of a local run are forked, with their code and kernels already loaded.

Starting Python, numba and the kernels takes longer than most jobs do. So a job's command only asks this
server to run it, and ends with its status. A job ends with its command, and the server with the run.
"""

import os
import socket
import sys

SERVER_VARIABLE = "PULSEFUSE_JOB_SERVER"
_LONGEST_REQUEST = 2**16


def ask_server(receipt: str, log_file: str) -> int | None:
    """The job's exit status; None if no server listens."""
    if not (address := os.environ.get(SERVER_VARIABLE)):
        return None
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as connection:
        try:
            connection.connect(address)
            connection.send(b"\0".join(map(os.fsencode, (os.getcwd(), receipt, log_file))))  # noqa: PTH109
            has_begun = connection.recv(1)
            return (connection.recv(1) or b"\1")[0] if has_begun else None
        except OSError:
            return None
        except KeyboardInterrupt:
            return 1


def _run_forked(connection: socket.socket, receipt: str, log_file: str) -> None:
    import signal
    import threading

    from workflow_lib.workflow.engine.job_process import run_logged

    def end_with_command() -> None:
        try:
            connection.recv(1)
            import psutil

            for child in psutil.Process().children(recursive=True):
                child.kill()
        finally:
            os._exit(1)

    connection.send(b"\0")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=end_with_command, daemon=True).start()
    status = run_logged(receipt, log_file)
    sys.stdout.flush()
    connection.send(bytes([status]))


def _serve(listener: socket.socket) -> None:
    """Until standard input is closed."""
    import select
    import signal
    from contextlib import suppress

    from workflow_lib.workflow.engine.job_process import preload, prepare_process

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    prepare_process()
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as connection, suppress(OSError, ValueError):
            folder, receipt, log_file = map(os.fsdecode, connection.recv(_LONGEST_REQUEST).split(b"\0"))
            os.chdir(folder)
            preload(receipt)
            if not os.fork():
                try:
                    listener.close()
                    _run_forked(connection, receipt, log_file)
                finally:
                    os._exit(0)
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
    listener.close()
    with suppress(ChildProcessError):
        while True:
            os.wait()


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
