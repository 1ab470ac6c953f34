"""Kernels that start as copies of a process which has imported the library already.

Importing takes several seconds, and would otherwise be done again for each chapter. A copy is made
before any of a chapter's code runs, so chapters share nothing. Only on Linux is it safe to copy a
process that has loaded the numerical libraries. Elsewhere each kernel is a new process.
"""

import contextlib
import gc
import importlib
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

SAFE = sys.platform == "linux" and not os.environ.get("_FISCALBOOK_NO_FORK")
COMMON = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "fiscalbook.data",
    "fiscalbook.report",
    "fiscalbook.var",
    "matplotlib.backends.backend_svg",
)
OTHERS = (
    "fiscalbook.dsge",
    "arviz",
    "numba.np.linalg",
    "scipy.signal",
    "statsmodels.tsa.filters.hp_filter",
    "statsmodels.tsa.tsatools",
    "sympy",
)


def preload(*, everything: bool) -> None:
    """Import what chapters import. A failure is left for the chapter to meet and report."""
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")  # as ipykernel
    gc.disable()
    for name in COMMON + OTHERS * everything:
        with contextlib.suppress(Exception):
            importlib.import_module(name)
    with contextlib.suppress(Exception):
        importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()  # or each full collection would go through all that has been imported
    gc.enable()


def in_a_copy(work: Callable[[Path], None], folder: Path) -> None:
    """Call `work` in a copy of this process, which thereby stays free of threads."""
    copy = multiprocessing.get_context("fork").Process(target=work, args=(folder,))
    copy.start()
    copy.join()


class Kernel:
    """A copy of this process that waits to become a kernel, with what Jupyter needs of a Popen."""

    stdin = stdout = stderr = None

    def __init__(self) -> None:
        self._theirs, self._ours = multiprocessing.Pipe(duplex=False)
        self._process = multiprocessing.get_context("fork").Process(target=self._serve)
        self._process.start()

    def _serve(self) -> None:
        import numpy as np
        from ipykernel.kernelapp import IPKernelApp

        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        multiprocessing.set_start_method(None, force=True)  # a chapter may choose its own
        np.random.seed()  # noqa: NPY002 (unseeded draws differ between chapters, as in new processes)
        self._ours.close()
        sys.argv = ["ipykernel_launcher", *self._theirs.recv()]
        IPKernelApp.launch_instance(parent_handle=os.getppid())

    def manager(self) -> type[AsyncKernelManager]:
        """The class of a kernel manager that takes this kernel, where others would start one."""
        kernel = self

        class Provisioner(LocalProvisioner):
            async def launch_kernel(self, cmd: list[str], **_: Any) -> Any:
                kernel._ours.send(cmd[cmd.index("-f") :])
                self.process = kernel  # type: ignore[assignment]
                return self.connection_info

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(**options)
                self.provisioner = Provisioner(kernel_spec=self.kernel_spec, parent=self)

        return Manager

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int | None:
        self._process.join()
        return self.poll()

    def send_signal(self, number: int) -> None:
        if self._process.pid and self.poll() is None:
            os.kill(self._process.pid, number)

    def kill(self) -> None:
        self._process.kill()
