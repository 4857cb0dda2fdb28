"""Who is asking."""

from dataclasses import dataclass
from uuid import UUID

from heartloop.accounts.models import Role


@dataclass(frozen=True, kw_only=True)
class Caller:
    """A person, who has a role, or an API key, which has none."""

    clinic_id: UUID
    #: Of the person or of the key.
    name: str
    role: Role | None = None
    user_id: UUID | None = None
    patient_id: UUID | None = None
    api_key_id: UUID | None = None

    @property
    def is_patient(self) -> bool:
        return self.role is Role.PATIENT
