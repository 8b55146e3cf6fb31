"""python -m workflow_lib.workflow.engine RECEIPT LOG: run the job that writes RECEIPT."""

import os
import sys

from workflow_lib.workflow.engine.server import ask_server


def main(receipt: str, log_file: str) -> int:
    from workflow_lib.workflow.engine.job_process import run_logged  # not needed where a server runs the job

    return run_logged(receipt, log_file)


if __name__ == "__main__":
    if (status := ask_server(*sys.argv[1:])) is None:
        from workflow_lib.workflow.engine.job_process import prepare_process

        prepare_process()
        try:
            status = main(*sys.argv[1:])
        except KeyboardInterrupt:
            status = 1
    sys.stdout.flush()
    os._exit(status)  # unloading numba would take a tenth of a second
