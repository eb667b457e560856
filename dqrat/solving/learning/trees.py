"""Decision trees, which extend a few known values to a total function.

A set of samples is a bit set of 64-bit words. A node of the tree stores only its nonzero words.
"""

import cython
from cython import address, cast, declare, pointer
from cython.cimports.dqrat.solving.learning.trees import Chunk, popcount
from cython.cimports.dqrat.strategy.aig import ONE, ZERO, Aig
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector


class Samples:
    """Points, each with a value for every feature. No two may have all the same values."""

    count: int

    def __init__(self, features: int) -> None:
        self.columns.resize(features)

    def add(self, values: list[int]) -> int:
        """Returns the new sample's number."""
        bits = declare(vector[uint64_t], values)
        for i in range(self.columns.size()):
            self.columns[i].resize(self.count // 64 + 1)
            self.columns[i][self.count // 64] |= bits.at(i) << self.count % 64
        self.count += 1
        return self.count - 1

    @cython.locals(aig=Aig)
    def fit(
        self, true: list[int], false: list[int], aig: Aig, features: list[int]
    ) -> tuple[int, bytes]:
        """A function of the features' literals that is true and false on these samples.

        Returns its literal, and its value on each sample.
        """
        self.nodes.clear()
        self.nodes.resize(1)
        root, sample = address(self.nodes[0].part), declare(cython.int)
        for sample in range(self.count):
            if sample % 64 == 0:
                root.push_back(Chunk(sample // 64, 0, 0, 0))
            root[0][sample // 64].all |= cast(uint64_t, 1) << sample % 64
        for sample in true:
            root.at(sample // 64).positive |= cast(uint64_t, 1) << sample % 64
        for sample in false:
            root.at(sample // 64).negative |= cast(uint64_t, 1) << sample % 64
        values, i = bytearray(self.count), declare(cython.size_t, 0)
        while i < self.nodes.size():
            part = address(self.nodes[i].part)
            trues, falses = declare(cython.int, 0), declare(cython.int, 0)
            for chunk in part[0]:
                trues, falses = trues + popcount(chunk.positive), falses + popcount(chunk.negative)
            if trues and falses:
                self.split(i, self.best_split(part, trues, falses))
            else:
                self.nodes[i].literal = ONE if trues else ZERO
                for chunk in part[0]:
                    for sample in range(64 if trues else 0):
                        if chunk.all >> sample & 1:
                            values[64 * chunk.word + sample] = 1
            i += 1
        while i > 0:
            i -= 1
            node = address(self.nodes[i])
            if node.child:
                then, otherwise = self.nodes[node.child].literal, self.nodes[node.child + 1].literal
                node.literal = aig.choice(features[node.feature], then, otherwise)
        return self.nodes[0].literal, bytes(values)

    def best_split(self, part: pointer[vector[Chunk]], true: int, false: int) -> int:
        """The first feature that leaves the least Gini impurity."""
        best, least = declare(cython.int, 0), declare(cython.double, 1e300)
        for feature in range(self.columns.size()):
            column = self.columns[feature].data()
            t, f = declare(cython.double, 0), declare(cython.double, 0)
            for chunk in part[0]:
                t += popcount(chunk.positive & column[chunk.word])
                f += popcount(chunk.negative & column[chunk.word])
            if 0 < t + f < true + false:
                impurity = t * f / (t + f) + (true - t) * (false - f) / (true + false - t - f)
                if impurity < least:
                    best, least = feature, impurity
                    if least == 0:
                        break
        if least == 1e300:
            raise ValueError("two equal samples have different values")
        return best

    def split(self, node: int, feature: int) -> int:
        child = self.nodes.size()
        self.nodes.resize(child + 2)
        self.nodes[node].feature, self.nodes[node].child = feature, child
        for chunk in self.nodes[node].part:
            mask = self.columns[feature][chunk.word]
            for side in range(2):
                if chunk.all & mask:
                    share = Chunk(
                        chunk.word, chunk.positive & mask, chunk.negative & mask, chunk.all & mask
                    )
                    self.nodes[child + side].part.push_back(share)
                mask = ~mask
        return 0
