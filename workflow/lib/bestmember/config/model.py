"""The whole config: the root seed, and one section for each target."""

from typing import Annotated

from pydantic import Field

from bestmember.config.lorenz95 import Lorenz95
from bestmember.config.public_data import PublicData
from bestmember.config.section import Section


class Config(Section):
    seed: Annotated[int, Field(ge=0)]
    lorenz95: Lorenz95
    public_data: PublicData
