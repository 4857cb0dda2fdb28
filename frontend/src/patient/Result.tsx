import { useTranslation } from "react-i18next";
import type { Analysis, Recording } from "../api/types";
import { Notice } from "../ui/Notice";
import { ABSENT, NEUTRAL } from "../ui/Shape";
import { concernsOf, URGENCY_LOOKS, type Concerns } from "./concerns";
import { Details } from "./Details";
import { PersonalZone } from "./PersonalZone";
import { PopulationLight } from "./PopulationLight";
import { SendButton } from "./SendButton";
import { Verdict } from "./Verdict";

function Warning({ urgency, concerns }: Concerns) {
  const { t } = useTranslation();
  return (
    <Verdict leading look={URGENCY_LOOKS[urgency]} title={t(`urgency.${urgency}.title`)}>
      <ul className="plain-list stack tight">
        {concerns.map((concern) => (
          <li key={concern}>{t(`concern.${concern}`)}</li>
        ))}
      </ul>
      <p className="advice">{t(`urgency.${urgency}.advice`)}</p>
    </Verdict>
  );
}

export function Result({ recording, analysis }: { recording: Recording; analysis: Analysis }) {
  const { t } = useTranslation();
  const { cause, hands_swapped: handsSwapped } = analysis.quality;

  if (analysis.rhythm === "unreadable") {
    const known = cause ?? "no_heartbeat_found";
    return (
      <>
        <Verdict leading look={ABSENT} title={t("result.tryAgain")}>
          <p>{t(`quality.${known}.what`)}</p>
          <p className="advice">{t(`quality.${known}.how`)}</p>
          <p>{t("result.unreadableText")}</p>
        </Verdict>
        <SendButton patientId={recording.patient_id} label={t("result.sendAnother")} />
      </>
    );
  }

  const concerns = concernsOf(analysis);
  return (
    <>
      {concerns && <Warning {...concerns} />}
      <PersonalZone recording={recording} outranked={concerns !== null} />
      <PopulationLight analysis={analysis} />
      {cause && (
        <Notice look={NEUTRAL}>
          <strong>{t("result.partlySpoiled")}</strong>
          <p>{t(`quality.${cause}.how`)}</p>
        </Notice>
      )}
      {handsSwapped && <Notice look={NEUTRAL}>{t("result.handsSwapped")}</Notice>}
      <Details analysis={analysis} />
      <p className="muted small">{t("result.limits")}</p>
    </>
  );
}
