"""A campaign's `build` command."""

import os
import subprocess
import tempfile
from collections.abc import Mapping

from rngharness.core.errors import HarnessError
from rngharness.core.process_groups import kill_group
from rngharness.workflows.campaign.campaign_file import Campaign

_QUOTED_LINES = 6
_QUOTED_BYTES = 600


def build(
    campaign: Campaign, timeout: float | None, environment: Mapping[str, str] | None = None
) -> None:
    """Run it in the shell, in the campaign's folder. Its output is shown only if it fails."""
    if campaign.build is None:
        return
    timeout = timeout or campaign.defaults.get("timeout")
    with tempfile.TemporaryFile() as output:
        try:
            process = subprocess.Popen(
                campaign.build,
                shell=True,
                cwd=campaign.folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        except OSError as error:
            raise HarnessError(f"cannot start the build: {error.strerror}") from None
        try:
            if process.wait(timeout) == 0:
                return
            outcome = f"failed with exit status {process.returncode}"
        except subprocess.TimeoutExpired:
            outcome = f"timed out after {timeout:g} s"
        finally:
            if process.poll() is None:
                kill_group(process)
                process.wait()
        output.seek(max(0, output.seek(0, os.SEEK_END) - _QUOTED_BYTES))
        lines = output.read().decode(errors="replace").strip().splitlines()[-_QUOTED_LINES:]
    said = " ".join(" ".join(lines).split())
    raise HarnessError(f"the build {outcome}: {said}" if said else f"the build {outcome}")
