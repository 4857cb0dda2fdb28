import "./recording.css";

import { Download } from "lucide-react";
import { useTranslation } from "react-i18next";
import { usePatient, useRecording } from "../../api/queries";
import type { Patient, Recording } from "../../api/types";
import { formatDateTime } from "../../i18n/format";
import { Pending, SentBefore } from "../../results/Pending";
import { Page } from "../../ui/Page";
import { Loaded } from "../../ui/states";
import { PatientFacts } from "../patients/PatientFacts";
import { Measures } from "./Measures";
import { Portraits } from "./Portraits";
import { Summary } from "./Summary";
import { TraceSection } from "./TraceSection";

/** Long enough to have been analysed in several stretches. */
const LONG_S = 450;

function Evidence({ recording, patient }: { recording: Recording; patient: Patient }) {
  const { t } = useTranslation();
  const { id, analysis } = recording;
  const readable = analysis?.rhythm !== "unreadable";
  const when = recording.recorded_at_source === "upload" ? "result.sentAt" : "result.recordedAt";
  return (
    <Page
      title={patient.name}
      tabTitle={t("recording.title")}
      back={{ href: `/patients/${patient.id}`, label: t("recording.back") }}
      subtitle={
        <>
          <strong className="recorded-at">
            {t(when, { when: formatDateTime(recording.recorded_at) })}
          </strong>
          <PatientFacts patient={patient} />
        </>
      }
      actions={
        <a className="button" href={`/api/v1/recordings/${id}/original`} download>
          <Download />
          {t("recording.original")}
        </a>
      }
    >
      <SentBefore />
      {analysis ? (
        <>
          <Summary recording={recording} analysis={analysis} />
          {readable && <Portraits recordingId={id} analysis={analysis} />}
          {readable && recording.duration_s >= LONG_S && (
            <p className="muted small">{t("recording.long")}</p>
          )}
          <TraceSection recording={recording} analysis={analysis} />
          {readable && <Measures analysis={analysis} />}
        </>
      ) : (
        <Pending recording={recording} />
      )}
    </Page>
  );
}

/** An ECG is never shown without the name of whose it is. */
function WithPatient({ recording }: { recording: Recording }) {
  return (
    <Loaded query={usePatient(recording.patient_id)}>
      {(patient) => <Evidence recording={recording} patient={patient} />}
    </Loaded>
  );
}

export function RecordingPage({ recordingId }: { recordingId: string }) {
  return (
    <Loaded query={useRecording(recordingId)}>
      {(recording) => <WithPatient recording={recording} />}
    </Loaded>
  );
}
