import { useTranslation } from "react-i18next";
import { usePatient, useRecording } from "../api/queries";
import { Page } from "../ui/Page";
import { Empty, Loaded } from "../ui/states";
import { concernsOf } from "./concerns";
import { RecordingLink } from "./RecordingLink";
import { SendButton } from "./SendButton";

const STEPS = ["rest", "record", "send"] as const;

/** With its advice, which takes the whole analysis to know. */
function Latest({ recordingId }: { recordingId: string }) {
  return (
    <Loaded query={useRecording(recordingId)}>
      {(recording) => (
        <RecordingLink
          recording={recording}
          urgency={recording.analysis ? concernsOf(recording.analysis)?.urgency : undefined}
        />
      )}
    </Loaded>
  );
}

export function HomePage({ patientId }: { patientId: string }) {
  const { t } = useTranslation();
  const patient = usePatient(patientId);
  return (
    <Page title={t("home.title")} subtitle={patient.data?.name}>
      <SendButton patientId={patientId} label={t("home.send")} />
      <h2 className="section-title">{t("home.latest")}</h2>
      <Loaded query={patient}>
        {({ latest_recording: latest }) =>
          latest ? (
            <Latest recordingId={latest.id} />
          ) : (
            <Empty title={t("history.none")}>{t("history.noneText")}</Empty>
          )
        }
      </Loaded>
      <details className="card">
        <summary>{t("home.how")}</summary>
        <ol className="steps">
          {STEPS.map((step) => (
            <li key={step}>{t(`home.steps.${step}`)}</li>
          ))}
        </ol>
      </details>
    </Page>
  );
}
