"""The `public_data` section. `config/config.yaml` says what each key means."""

from typing import Annotated

from pydantic import Field

from bestmember.config.section import Section


class PublicData(Section):
    base_url: Annotated[str, Field(min_length=1)]
