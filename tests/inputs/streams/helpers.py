from rngharness.inputs.kinds import STREAMS
from rngharness.inputs.options import Options
from rngharness.tasks.request import find_subject


def interleaved(subject, seed, streams, split=None):
    return STREAMS.open(
        find_subject("certify", subject), Options(seed, streams=streams, split=split)
    )
