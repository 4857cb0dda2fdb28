from typing import Annotated

from pydantic import AfterValidator, Field

from heartloop.kit.fields import Day, Incoming, Name, Outgoing

Tag = Annotated[Name, AfterValidator(str.lower)]
Tags = Annotated[list[Tag], Field(max_length=50)]


class TagsUpdate(Incoming):
    tags: Tags
    """They replace the patient's tags, in lower case. The patient does not see them."""


class TagCount(Outgoing):
    tag: str
    patients: int


class TagCounts(Outgoing):
    items: list[TagCount]


class Cohort(Incoming):
    tag: Tag | None = None
    """Without it, the whole clinic."""
    since: Day | None = None
    until: Day | None = None
    """The last day that counts, in UTC."""


class OneLead(Cohort):
    lead: Name = "I"
    """Measures of different leads are not mixed. `RR` is for files of intervals."""
