"""From the user's subject, `--streams` and `--split`, to a source."""

import copy
import itertools
import random
from collections.abc import Iterator
from functools import partial
from typing import Any

from rngharness.contracts.generator import Generator
from rngharness.core.checks import check_seed, choice, integer, require
from rngharness.core.errors import HarnessError
from rngharness.core.spec import parse_spec
from rngharness.inputs.options import Options
from rngharness.inputs.programs.command import Program
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import NumPyEngine, Subject
from rngharness.inputs.streams.interleaving import InterleavedSource
from rngharness.inputs.streams.programs import ProgramStreams
from rngharness.inputs.streams.splits import Maker, Member, by_jumps, by_seeds, by_spawning
from rngharness.inputs.uniform.base import Source
from rngharness.inputs.uniform.factories import FromFunction, wrap_numpy
from rngharness.inputs.uniform.make_generator import (
    Recipe,
    draw_seed,
    find_recipe,
    is_running,
    refuse_seed,
    starting_seed,
)

SPLITS = ("seeds", "spawn", "jump")
_MOST_STREAMS = 1 << 16


def open_streams(subject: Subject, options: Options) -> Source:
    """The subject's streams, interleaved. They come from seeds unless a split is given."""
    if options.streams is None:
        raise HarnessError("--split says how to make the streams; --streams says how many")
    count = check_streams(options.streams)
    split = "seeds" if options.split is None else options.split
    if isinstance(subject.target, Program):
        return ProgramStreams(subject.target, count, _parse_split(split)[0], options)
    if isinstance(subject.target, Generator | NumPyEngine) and is_running(subject):
        refuse_seed(options.seed)
        return _split_object(subject.target, count, split)
    one_stream = "--streams needs a generator or a function of the seed; data is one stream"
    require(callable(subject.target), one_stream)
    return _split_kind(subject, count, split, options)


def check_streams(count: Any) -> int:
    return integer("streams", count, 2, _MOST_STREAMS)


def _parse_split(split: str) -> tuple[str, int | None]:
    """The way, and for "jump(2**76)" the distance."""
    spec = parse_spec(str(split))
    match choice("split", spec.name, SPLITS), [*spec.arguments, *spec.parameters.values()]:
        case way, []:
            return way, None
        case "jump", [int(distance)] if distance > 0:
            return "jump", distance
    raise HarnessError(f"only jump takes a number, a distance as in jump(2**76); not {split}")


def _split_object(subject: Generator | NumPyEngine, count: int, split: str) -> Source:
    way, distance = _parse_split(split)
    first: Any = subject if isinstance(subject, Generator) else wrap_numpy(subject)
    facts = {"name": first.spec or first.name, "seed": starting_seed(first), "split": split}
    if way == "jump":
        return InterleavedSource(partial(by_jumps, first, count, distance), count, way, facts)
    if way == "seeds" or isinstance(subject, Generator):
        raise HarnessError(
            f"to be split by {way}, give the generator's name or a function of the seed, "
            "not a generator that is already seeded"
        )
    if not hasattr(first.bit_generator.seed_seq, "spawn"):
        raise HarnessError("this generator was not seeded by a SeedSequence, so it cannot spawn")

    def children() -> Iterator[Member]:
        parent = copy.deepcopy(first.bit_generator)
        return (Member(wrap_numpy(parent.spawn(1)[0])) for _ in itertools.count())

    return InterleavedSource(children, count, way, facts)


def _split_kind(subject: Subject, count: int, split: str, options: Options) -> Source:
    way, distance = _parse_split(split)
    recipe, seed = find_recipe(subject), options.seed
    make = _maker(recipe, options.reading)
    if way == "jump" and recipe.state is not None:
        members = partial(by_jumps, recipe.make(seed), count, distance)
    elif recipe.state is not None:
        raise HarnessError("state= fixes one stream; split it by jump, or give a seed instead")
    else:
        seed = recipe.chosen_seed(seed)
        seed = draw_seed(make, random.SystemRandom()) if seed is None else check_seed(seed)
        if way == "seeds":
            members = partial(by_seeds, make, seed)
        elif way == "spawn":
            may_take = recipe.kind.takes_seed_sequence or issubclass(recipe.kind, FromFunction)
            members = partial(by_spawning, make, seed, may_take)
        else:
            members = partial(by_jumps, make(seed), count, distance)
    seed = seed if recipe.kind.reproducible else None
    facts = {"name": recipe.spec, "seed": seed, "split": split}
    source = InterleavedSource(members, count, way, facts)
    source.word = recipe.spec if subject.word else None
    return source


def _maker(recipe: Recipe, reading: Reading) -> Maker:
    if issubclass(recipe.kind, FromFunction):
        return recipe.kind.factory(reading, **recipe.parameters)
    reading.refuse_for(recipe.spec)
    return recipe.seeded
