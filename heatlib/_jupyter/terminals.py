"""JupyterLab terminals that open in the workbook's folder, with `heatlib` on their PATH."""

from __future__ import annotations

import os
from typing import Any

from jupyter_server_terminals.terminalmanager import TerminalManager

LOGIN = {"-l", "--login"}
INTERACTIVE = {"-i"}


def without_login(command: list[str]) -> list[str]:
    """The same shell, but not as a login shell. Any other kind of command is left as it is.

    >>> without_login(["/bin/bash", "-l"])
    ['/bin/bash']
    """
    shell, *flags = command
    if not set(flags) <= LOGIN | INTERACTIVE:
        return command
    return [shell, *(flag for flag in flags if flag not in LOGIN)]


class Terminals(TerminalManager):
    """Jupyter opens login shells when its log is redirected, and a profile may reset PATH.

    The shell that ran `heatlib lab` has read the profile already, and passes its variables on.
    """

    def __init__(self, *, shell_command: list[str], **options: Any) -> None:
        if os.name == "posix":  # Git Bash, on Windows, finds its own programs only by logging in
            shell_command = without_login(shell_command)
        super().__init__(shell_command=shell_command, **options)
        self.term_settings["cwd"] = options["parent"].root_dir  # File → New → Terminal names none
