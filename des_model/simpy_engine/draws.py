"""One owner's random stream for one purpose, in one replication."""

from des_model.model.distributions import Distribution
from des_model.plan.ticks import ticks
from des_model.plan.variates import encode, variate
from des_model.random_streams import child, children, uniform


class Stream:
    """One stream's random draws in one replication."""

    def __init__(self, key: int, replication: int) -> None:
        self.bits = children(child(key, replication)).__next__
        self.law: Distribution | None = None

    def time(self, law: Distribution, age: float = 0.0) -> int:
        """The next draw from a law, in ticks. For a life, it is what remains beyond `age`."""
        if law is not self.law:
            self.law = law
            self.kind, self.parameters = encode(law)
        return ticks(variate(self.kind, self.parameters, self.bits(), age))

    def chance(self, probability: float) -> bool:
        """Whether the next draw falls within `probability`."""
        return uniform(self.bits()) < probability


class Streams(dict[int, Stream]):
    """An owner's streams by purpose, each made when it is first used."""

    def __init__(self, keys: tuple[int, ...], replication: int) -> None:
        self.stream_keys = keys
        self.replication = replication

    def __missing__(self, purpose: int) -> Stream:
        self[purpose] = Stream(self.stream_keys[purpose], self.replication)
        return self[purpose]
