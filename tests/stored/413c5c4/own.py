def draw(rng, size, scale=1.0):
    return rng.exponential(scale, size)


def deal(rng, n=6):
    return rng.permutation(n)
