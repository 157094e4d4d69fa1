"""The impact of each kind of fault, as a sentence for `Finding.harm`."""

UNEVEN = "This biases any simulation or sample that uses the numbers."
BITS = (
    "This harms keys, hashes and anything that uses those bits alone, such as x mod n; "
    "a simulation suffers if they are among the leading bits."
)
DEPENDENT = (
    "This harms any simulation that takes several numbers for one event, such as a point, "
    "a random walk or a shuffle."
)
SUBTLE = (
    "Most simulations would not notice, but long ones that are sensitive to bit patterns, "
    "hashing and cryptography can."
)
REPEATING = "A run that reaches the repeat reuses its numbers, so its error bars are wrong."
