import { useTranslation } from "react-i18next";
import type { Light, RecordingSummary } from "../api/types";
import { Badge } from "../ui/Badge";
import { ABSENT, ATTENTION, CAUTION, PENDING } from "../ui/Shape";
import { LIGHT_LOOKS } from "./looks";

export function LightBadge({ light }: { light: Light }) {
  const { t } = useTranslation();
  return <Badge look={LIGHT_LOOKS[light]}>{t(`light.${light}.name`)}</Badge>;
}

/** The rhythm where it is not sinus, or why there is no result. */
export function RhythmBadge({ recording: { status, rhythm } }: { recording: RecordingSummary }) {
  const { t } = useTranslation();
  if (status !== "done") {
    return <Badge look={status === "failed" ? ABSENT : PENDING}>{t(`status.${status}`)}</Badge>;
  }
  if (rhythm === null || rhythm === "sinus") return null;
  const look = { af: ATTENTION, other: CAUTION, unreadable: ABSENT }[rhythm];
  return <Badge look={look}>{t(`rhythm.${rhythm}`)}</Badge>;
}

export function SimulatedTag() {
  const { t } = useTranslation();
  return <span className="tag">{t("common.simulated")}</span>;
}
