"""From a campaign's entries to its jobs. It runs in a worker, in the campaign's folder."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.parameters import Setting, Sweep, parse_sweeps, settings_of
from rngharness.inputs.resolve import Subject
from rngharness.tasks.binding import text_at
from rngharness.tasks.request import Request
from rngharness.tasks.scope import command_scope
from rngharness.workflows.campaign.campaign_file import Campaign, CampaignEntry
from rngharness.workflows.campaign.context import WorkerContext
from rngharness.workflows.campaign.dependencies import Dependencies
from rngharness.workflows.campaign.job import Job
from rngharness.workflows.campaign.keys import MOST_JOBS
from rngharness.workflows.campaign.labels import labelled
from rngharness.workflows.campaign.options import check_request, check_subject
from rngharness.workflows.campaign.program_files import program_files
from rngharness.workflows.campaign.subjects import JobSubject, job_subjects
from rngharness.workflows.campaign.whole_registry import registry_entries

FIRST_SEED = 1
# Keys whose lists multiply the jobs.
_AXES = ("generator", "level", "split")
# Keys that are the campaign's own business. The others are keywords of a job's request.
_OF_CAMPAIGN = ("subject", "grid", "expect", "seed", "seeds", "timeout", "stream_may_change")
# With one of these keys, a known flaw may or may not show.
_NARROWING = (
    *("dist", "reference", "precision", "sweep"),
    *("suite", "test", "streams", "bytes", "draws"),
)


@dataclass(frozen=True)
class Overrides:
    """Flags, which take the place of what the campaign says."""

    level: str | None = None
    seed: int | None = None
    timeout: float | None = None


@command_scope()
def plan_jobs(campaign: Campaign, overrides: Overrides, context: WorkerContext) -> list[Job]:
    """Every job, or else an error with the line of the first entry that could not run."""
    dependencies = Dependencies(context)
    jobs: dict[str, Job] = {}
    levels = [overrides.level] if overrides.level else campaign.defaults.get("level", ["standard"])
    for entry in campaign.entries or registry_entries(levels[0]):
        for job in _Expansion(entry, campaign, overrides).jobs():
            call = repr([job.command, job.subject, sorted(job.options.items())])
            if call in jobs:
                raise entry.place.error(f"{job.subject} is already tested in just this way")
            jobs[call] = replace(job, code=dependencies.of(job), programs=program_files(job))
            if len(jobs) > MOST_JOBS:
                raise entry.place.error(f"a campaign has at most {MOST_JOBS:,} jobs")
    return labelled(list(jobs.values()))


class _Expansion:
    """The jobs of one entry: its subjects, times its grid, times its lists, times its seeds."""

    def __init__(self, entry: CampaignEntry, campaign: Campaign, overrides: Overrides) -> None:
        self._command, self._own, self._place = entry.command, entry.values, entry.place
        self._overrides = overrides
        # In a run of the whole registry, one broken plug-in must not refuse all the rest.
        self._checking = bool(campaign.entries)
        inherited = dict(campaign.defaults)
        self._seed_place = campaign.place
        if {"seed", "seeds"} & self._own.keys():
            inherited = {k: v for k, v in inherited.items() if k not in ("seed", "seeds")}
            self._seed_place = entry.place
        self._values = inherited | dict(self._own)
        if overrides.level:
            self._values["level"] = [overrides.level]
        self._sweeps = parse_sweeps(self._own["sweep"]) if "sweep" in self._own else []

    def jobs(self) -> Iterator[Job]:
        for found, setting in self._subjects():
            keywords, reference = self._keywords(setting)
            if self._checking:
                with self._place.blamed():
                    check_request(Request.of(self._command, found.text, **keywords), self._place)
            all_data = all(one.data for one in (found, reference) if one)
            for generator, choices in self._choices(found.subject):
                job = Job(
                    self._command,
                    found.text,
                    {**choices, **keywords},
                    case=found.short_name,
                    expected=self._expected(found.subject),
                    timeout=self._overrides.timeout or self._values.get("timeout"),
                    stream_may_change=self._values.get("stream_may_change", False),
                    data=(*found.data, *(reference.data if reference else ())),
                    subject_is_data=bool(found.data),
                    inherits_level="level" in choices and "level" not in self._own,
                )
                yield from self._on_each_seed(job, generator, all_data)

    def _subjects(self) -> Iterator[tuple[JobSubject, Setting]]:
        grid = self._values.get("grid", [])
        if math.prod(len(sweep.values) for sweep in grid) > MOST_JOBS:
            raise (self._place / "grid").error(f"a campaign has at most {MOST_JOBS:,} jobs")
        for text, setting in itertools.product(self._values["subject"], settings_of(grid)):
            with (self._place / "subject").blamed(text):
                subjects = job_subjects(self._command, text, setting, self._sweeps)
            for found in subjects:
                if self._checking and not self._sweeps:
                    with (self._place / ("grid" if grid else "subject")).blamed(text):
                        check_subject(found.subject)
                yield found, setting

    def _keywords(self, setting: Setting) -> tuple[dict[str, Any], JobSubject | None]:
        """The keywords of the entry's requests at a setting of its grid, and their reference."""
        keywords = {
            key: text_at(value, setting)
            for key, value in self._values.items()
            if key not in (*_OF_CAMPAIGN, *_AXES)
        }
        if "reference" not in keywords:
            return keywords, None
        with (self._place / "reference").blamed():
            text = self._values["reference"]
            found = job_subjects("validate", text, setting, self._sweeps, is_reference=True)
            require(len(found) == 1, f"{text} names several references; give one")
        return keywords | {"reference": found[0].text}, found[0]

    def _choices(self, subject: Subject) -> Iterator[tuple[Subject | None, Setting]]:
        """Each combination of the entry's lists, with the generator that its seed goes to."""
        axes = {key: self._values[key] for key in _AXES if key in self._values}
        # A file is read whole, and a size takes the place of a level.
        is_file = subject.origin == "file"
        if (is_file and "level" not in self._own) or self._own.keys() & {"bytes", "draws"}:
            axes.pop("level", None)
        generators = {}
        for text in axes.get("generator", ()):
            with (self._place / "generator").blamed(text):
                for found in job_subjects("certify", text, {}, self._sweeps):
                    generator = found.subject
                    require(subject.origin != "program", "a program runs on its own generator")
                    if is_file or generator.origin == "file":
                        raise HarnessError("a sampler runs on a generator; neither can be a file")
                    check_subject(generator)
                    generators[found.text] = generator
        if generators:
            axes["generator"] = list(generators)
        for choices in settings_of([Sweep(*axis) for axis in axes.items()]):
            certify = self._command == "certify"
            yield subject if certify else generators.get(choices.get("generator", "")), choices

    def _on_each_seed(self, job: Job, generator: Subject | None, all_data: bool) -> Iterator[Job]:
        key = "seed" if "seed" in self._values else "seeds"
        seeds = [self._values[key]] if key == "seed" else self._values.get(key, 1)
        # A registered generator's spec may hold its own seed or state.
        given = generator.spec.parameters if generator and generator.origin == "name" else {}
        if all_data or "seed" in given or "state" in given:
            if key in self._own:
                raise (self._place / key).error(f"{job.subject} takes no seed")
            yield job
            return
        exact = isinstance(seeds, list) and self._overrides.seed is None
        if not exact:
            first = FIRST_SEED if self._overrides.seed is None else self._overrides.seed
            seeds = range(first, first + (len(seeds) if isinstance(seeds, list) else seeds))
        if job.data and len(seeds) > 1:
            # Fisher's method would count one accident of the saved draws once for each seed.
            if key in self._own:
                reason = "every seed would meet the same saved draws, so give one seed"
                raise (self._place / key).error(reason)
            seeds = seeds[:1]
        for seed in seeds:
            if exact and generator and self._checking:
                with (self._seed_place / key).blamed(seed):
                    check_subject(generator, seed)
            yield replace(job, options={**job.options, "seed": seed}, exact_seed=exact)

    def _expected(self, subject: Subject) -> str:
        if "expect" in self._values:
            return str(self._values["expect"])
        if subject.origin == "name" and subject.target.flaw:
            tolerant = self._values.get("purpose", "any") != "any"
            return "any" if tolerant or self._values.keys() & _NARROWING else "fail"
        # On a flawed generator too, or MT19937 would excuse any fault of the sampler.
        return "pass"
