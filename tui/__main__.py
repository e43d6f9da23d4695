"""The process: `pstep`, or `python -m pstep.tui`."""

import gc
import os
import signal
import sys
from contextlib import suppress

from pstep.tui.cli import streams


def main() -> None:
    # Imports and steps make many containers and hardly any cycles, so collecting often is waste.
    gc.set_threshold(150_000, 20, 50)
    try:
        streams.prepare()
        from pstep.tui.cli.main import run
    except KeyboardInterrupt:
        sys.exit(130)
    for number in (getattr(signal, name) for name in {"SIGTERM", "SIGHUP"} & vars(signal).keys()):
        if signal.getsignal(number) != signal.SIG_IGN:  # As it is under nohup.
            # As an exception, it lets the last steps be written and half-written files be removed.
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    status = run(sys.argv[1:])
    # Every file is closed by now. Freeing a large model, object by object, would take seconds.
    with suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(status)


if __name__ == "__main__":
    main()
