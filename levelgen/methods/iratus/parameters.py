"""What a user can set. The defaults are those of the experiments of 2017; the letters are the papers'."""

import functools
from typing import Annotated, Literal

from msgspec import Meta

from birdsim.errors import InputError
from birdsim.record import Record
from levelgen.methods.iratus.competition import Pair, pairs
from levelgen.methods.iratus.pieces import REGULAR, Type
from levelgen.methods.iratus.rows import Rule, Style
from levelgen.parameters import share

MOST_PIGS, MOST_BIRDS = 40, 20
MATERIALS = ("wood", "ice", "stone")

Player = Literal["naive", "datalab", "tanager", "solver"]
Weight = Annotated[float, Meta(ge=0, le=1000)]
_Pigs = Annotated[int, Meta(ge=1, le=MOST_PIGS)]
_Grounded = Annotated[int, Meta(ge=1, le=5)]
_Floating = Annotated[int, Meta(ge=0, le=4)]

# What `training=300` makes of equal weights with the seed 0; the paper gives its own table only as a graph.
TRAINED = (0.16, 0.094, 0.097, 0.073, 0.048, 0.087, 0.068, 0.081, 0.02, 0.12, 0.026, 0.106, 0.021)


def _weights(count: int, description: str) -> Meta:
    return Meta(min_length=count, max_length=count, description=description)


class Parameters(Record, frozen=True):
    pigs: Annotated[tuple[_Pigs, _Pigs], Meta(description="The least and greatest number of pigs.")] = (6, 10)
    ground_structures: Annotated[
        tuple[_Grounded, _Grounded], Meta(description="The least and greatest number on the ground.")
    ] = (2, 4)
    platforms: Annotated[
        tuple[_Floating, _Floating],
        Meta(description="The same on platforms; those without room are left out."),
    ] = (1, 3)
    forbidden: Annotated[
        tuple[str, ...], Meta(description="Pairs that no level may have, such as 'wood RectMedium'.")
    ] = ()
    blocks: Annotated[
        tuple[Weight, ...], _weights(13, f"The probability table, for the types {','.join(REGULAR)}.")
    ] = TRAINED
    training: Annotated[
        int, Meta(ge=0, le=1000, description="The most generations for which the table is first trained.")
    ] = 0
    fitness: Annotated[
        tuple[Weight, Weight, Weight],
        Meta(description="Training's weights X, Y, Z of room for pigs, variety and robustness."),
    ] = (1.0, 0.5, 0.5)
    support: Annotated[Rule, Meta(description="Where a row has to support each block above it.")] = (
        "middle-or-edges"
    )
    peaks: Annotated[int, Meta(ge=1, le=9, description="The most blocks in a structure's top row.")] = 3
    swap: Annotated[float, share("S: the chance that a block becomes another of its height.")] = 0.5
    hills: Annotated[float, share("G: the chance that the ground rises or falls under a structure.")] = 0.5
    irregular: Annotated[float, share("The chance that a free place gets a triangle or a circle.")] = 1.0
    tnt: Annotated[int, Meta(ge=0, le=20, description="Tm: the most crates of TNT.")] = 5
    tnt_score: Annotated[
        float, Meta(ge=0, le=1000, description="Sm: the least score of a crate's place; the paper has 6.")
    ] = 3.0
    weak_score: Annotated[
        float,
        Meta(ge=0, le=1e4, description="W: a block that brings down more is protected; a pig counts 10."),
    ] = 30.0
    paths: Annotated[float, share("pt: the chance that the blocks on an arc to a pig share a material.")] = (
        0.3
    )
    clusters: Annotated[float, share("pc: the chance that a cluster's material changes at a block.")] = 0.2
    materials: Annotated[tuple[Weight, ...], _weights(3, "The weights of wood, ice and stone.")] = (1.0,) * 3
    bird_types: Annotated[
        tuple[Weight, ...], _weights(5, "Factors on the scores of red, blue, yellow, black and white.")
    ] = (1.0,) * 5
    birds: (
        Annotated[
            int,
            Meta(ge=1, le=MOST_BIRDS, description="A fixed number; with none, as many as the shots need."),
        ]
        | None
    ) = None
    agents: Annotated[
        tuple[Player, ...],
        Meta(min_length=1, max_length=20, description="The agents whose shots the planner tries first."),
    ] = ("datalab", "naive")

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in "pigs", "ground_structures", "platforms":
            least, most = getattr(self, name)
            if least > most:
                raise InputError(f"{name} gives the least number first, and {least} is above {most}")
        for name in "blocks", "materials", "bird_types":
            if not any(getattr(self, name)):
                raise InputError(f"one of the weights in {name} must be above 0")
        if not self.style.table:
            raise InputError(
                "nothing is left to build with: every rectangular block that has a weight in `blocks` is "
                "forbidden in every material that has one in `materials`"
            )

    @property
    def style(self) -> Style:
        weights = zip(REGULAR.values(), self.blocks, strict=True)
        table = {block: weight for block, weight in weights if weight and self.allowed(block)}
        return Style(table, self.support, self.peaks, self.swap)

    def allowed(self, block: Type) -> dict[str, float]:
        """The materials that a block may have, with their weights."""
        banned = _banned(self.forbidden)
        weights = zip(MATERIALS, self.materials, strict=True)
        return {name: weight for name, weight in weights if weight and (name, block.name) not in banned}


@functools.lru_cache(maxsize=64)
def _banned(forbidden: tuple[str, ...]) -> frozenset[Pair]:
    return pairs(",".join(forbidden))
