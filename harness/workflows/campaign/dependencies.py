"""The user's code that a job's result depends on. It is found in a worker, plug-ins loaded."""

import os
import re
from functools import cache
from pathlib import Path

from rngharness.core.registry import is_built_in
from rngharness.core.user_objects import split_reference
from rngharness.inputs.programs.command import is_program
from rngharness.workflows.campaign.context import REGISTRIES, WorkerContext
from rngharness.workflows.campaign.job import Job
from rngharness.workflows.campaign.user_files import files_at, files_of_module

# The place in file.py:name or package.module:name: a whole spec, or a parameter within one.
_PLACE = re.compile(r"""(?:^|['"])([^'"]+?\.py|[\w.]+):[^\W\d]""")
_QUOTED = re.compile(r"""(?<=['"])[^'"]+(?=['"])""")


class Dependencies:
    def __init__(self, context: WorkerContext) -> None:
        self._files_at = cache(files_at)
        sent = {(plugin.noun, plugin.name): plugin.files for plugin in context.plugins}
        self._plugins = {
            (noun, name): sent.get((noun, name)) or files_of_module(item.__module__)
            for noun, registry in REGISTRIES.items()
            for name, item in registry.all().items()
            if not is_built_in(item)
        }

    def of(self, job: Job) -> tuple[str, ...] | None:
        """The job's Python files and those that its parameters name; None if code is in no file."""
        keys = ("generator", "dist", "reference")
        specs = [job.subject, *(job.options.get(key, "") for key in keys)]
        specs = [spec for spec in specs if not is_program(spec)]
        words = set(re.findall(r"[\w.]+", " ".join(specs)))
        used = [
            files
            for (noun, name), files in self._plugins.items()
            # A family's name, as a dist, stands for the law that its samplers state.
            if noun == "test" or name in words or name.partition(".")[0] in words
        ]
        if not all(used):
            return None
        named = [self._files_at(place) for spec in specs for place in _PLACE.findall(spec)]
        named += [self._files_at(split[0]) for split in map(split_reference, specs) if split]
        quoted = {text for spec in specs for text in _QUOTED.findall(spec)}
        named.append({Path(text).resolve() for text in filter(os.path.isfile, quoted)})
        return tuple(sorted({str(file) for files in (*used, *named) for file in files}))
