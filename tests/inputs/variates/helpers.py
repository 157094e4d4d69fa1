from rngharness.inputs.kinds import VARIATES
from rngharness.inputs.options import Options
from rngharness.tasks.request import find_subject


def opened(sampler, shape=(), seed=1, **options):
    source = VARIATES.open(find_subject("validate", sampler), Options(seed, **options))
    source.shape = shape
    return source
