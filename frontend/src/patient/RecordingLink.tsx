import { ChevronRight } from "lucide-react";
import { useTranslation } from "react-i18next";
import { Link } from "wouter";
import type { RecordingSummary } from "../api/types";
import { formatDateTime } from "../i18n/format";
import { LightBadge, RhythmBadge } from "../results/badges";
import { ZONE_LOOKS } from "../results/looks";
import { Badge } from "../ui/Badge";
import { URGENCY_LOOKS, type Urgency } from "./concerns";

interface Props {
  recording: RecordingSummary;
  urgency?: Urgency;
}

export function RecordingLink({ recording, urgency }: Props) {
  const { t } = useTranslation();
  const { personal_zone: zone, population_light: light } = recording;
  return (
    <Link className="card recording-link" href={`/recordings/${recording.id}`}>
      <span className="stack tight">
        <strong>{formatDateTime(recording.recorded_at)}</strong>
        <span className="row">
          {urgency && <Badge look={URGENCY_LOOKS[urgency]}>{t(`urgency.${urgency}.title`)}</Badge>}
          <RhythmBadge recording={recording} />
          {light === "red" && <LightBadge light={light} />}
          {zone && <Badge look={ZONE_LOOKS[zone]}>{t(`zone.${zone}.plain`)}</Badge>}
          {light && light !== "red" && <LightBadge light={light} />}
        </span>
      </span>
      <ChevronRight />
    </Link>
  );
}
