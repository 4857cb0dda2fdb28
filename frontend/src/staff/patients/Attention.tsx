import { useTranslation } from "react-i18next";
import { Link } from "wouter";
import type { AttentionReason, Patient } from "../../api/types";
import { Badge } from "../../ui/Badge";
import { ABSENT, ATTENTION, CAUTION, type Look } from "../../ui/Shape";
import { useAlerts } from "../alerts/useAlerts";

const LOOKS: Record<AttentionReason, Look> = {
  open_alert: ATTENTION,
  possible_fibrillation: ATTENTION,
  red_light: ATTENTION,
  flat_or_biphasic_t: CAUTION,
  marked_worsening: CAUTION,
  ectopic_beats: CAUTION,
  other_rhythm: CAUTION,
  no_result: ABSENT,
};

/** Why a patient stands where they do in the list, linked to the evidence. */
export function Attention({ patient: { id, attention } }: { patient: Patient }) {
  const { t } = useTranslation();
  const alert = useAlerts("open").data?.find((each) => each.patient_id === id);
  if (!attention) return null;

  const badge = (
    <Badge look={LOOKS[attention.reason]}>
      {attention.reason === "open_alert" && alert
        ? t(`attention.alert.${alert.reason}`)
        : t(`attention.${attention.reason}`)}
    </Badge>
  );
  if (!attention.recording_id) return badge;
  return (
    <Link className="badge-link" href={`/recordings/${attention.recording_id}`}>
      {badge}
    </Link>
  );
}
