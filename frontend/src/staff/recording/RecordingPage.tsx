import "./recording.css";

import { useTranslation } from "react-i18next";
import { Link } from "wouter";
import { useReadReceipt } from "../../api/actions";
import { usePatient, useRecording } from "../../api/queries";
import type { Patient, Recording } from "../../api/types";
import { formatDateTime } from "../../i18n/format";
import { Pending, SentBefore } from "../../results/Pending";
import Sharing from "../../sharing/Sharing";
import { Card } from "../../ui/Card";
import { Notice } from "../../ui/Notice";
import { Page } from "../../ui/Page";
import { ATTENTION, CAUTION, NEUTRAL } from "../../ui/Shape";
import { Loaded } from "../../ui/states";
import { AnswersUsed } from "../../upload/AnswersUsed";
import { describeContext } from "../../upload/context";
import { ContextCard } from "../../upload/ContextCard";
import { AlertList } from "../alerts/AlertList";
import { BeatsTab } from "../beats/BeatsTab";
import { MoreTab } from "../more/MoreTab";
import { PatientFacts } from "../patients/PatientFacts";
import { Tabs } from "../Tabs";
import { useParam } from "../useParam";
import { VariabilityTab } from "../variability/VariabilityTab";
import { Amend, Excluded } from "./Amend";
import { Downloads } from "./Downloads";
import { Measures } from "./Measures";
import { Portraits } from "./Portraits";
import { ReviewButton, ReviewList } from "./Review";
import { Summary } from "./Summary";
import { TraceSection } from "./TraceSection";
import { Zones } from "./Zones";

/** Long enough to have been analysed in several stretches. */
const LONG_S = 450;
const TABS = ["ecg", "hrv", "beats", "more"] as const;

/** The patient's own account colours all that is read below it. */
function Reported({ recording: { context } }: { recording: Recording }) {
  const { t } = useTranslation();
  const phrases = describeContext(context);
  if (phrases.length === 0 && !context.comment) return null;
  return (
    <Notice look={context.emergency ? ATTENTION : context.symptoms.length > 0 ? CAUTION : NEUTRAL}>
      <p>
        <strong>{[t("context.reported"), ...phrases].join(" · ")}</strong>
      </p>
      {context.comment && <p className="quote">{context.comment}</p>}
    </Notice>
  );
}

function Overview({ recording }: { recording: Recording }) {
  const { t } = useTranslation();
  const { id, analysis } = recording;
  const readable = analysis !== null && analysis.rhythm !== "unreadable";
  const hasPortrait = readable && analysis.source.sampling_rate_hz !== null;
  return (
    <>
      {analysis ? (
        <>
          <Summary recording={recording} analysis={analysis} />
          {hasPortrait && <Portraits recording={recording} analysis={analysis} />}
          {hasPortrait && recording.duration_s >= LONG_S && (
            <p className="muted small">{t("recording.long")}</p>
          )}
          <TraceSection recording={recording} analysis={analysis} />
        </>
      ) : (
        <Pending recording={recording} />
      )}
      <AnswersUsed recording={recording} />
      <AlertList filter={{ recording_id: id }} />
      <div className="halves">
        {readable && recording.zones.length > 0 && <Zones recording={recording} />}
        <div className="stack">
          <Card title={t("review.all")}>
            {recording.reviews.length > 0 ? (
              <ReviewList reviews={recording.reviews} />
            ) : (
              <p className="muted">{t("review.none")}</p>
            )}
          </Card>
          {analysis && (
            <Card title={t("share.title")}>
              <div className="row">
                <Sharing recordingId={id} />
              </div>
            </Card>
          )}
          <ContextCard
            recording={recording}
            title={t("context.staffTitle")}
            empty={t("context.nothing")}
          />
        </div>
      </div>
      {readable && <Measures analysis={analysis} />}
    </>
  );
}

function Evidence({ recording, patient }: { recording: Recording; patient: Patient }) {
  const { t } = useTranslation();
  const { id, analysis } = recording;
  const [tab = "ecg"] = useParam("tab", TABS);
  useReadReceipt(id, recording.read_at === null ? recording.patient_id : undefined);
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
        <>
          <Amend recording={recording} />
          <Downloads recording={recording} />
          <ReviewButton recordingId={id} patient={patient} />
        </>
      }
    >
      <SentBefore />
      <Excluded recording={recording} />
      <Reported recording={recording} />
      {analysis && (
        <Tabs
          label={t("recordingTabs.label")}
          path={`/recordings/${id}`}
          current={tab}
          tabs={TABS.map((each) => [each, t(`recordingTabs.${each}`)])}
        />
      )}
      {recording.beats_edited && tab !== "beats" && (
        <Notice look={NEUTRAL}>
          <p>
            {t("recordingTabs.edited")}{" "}
            <Link href={`/recordings/${id}?tab=beats`}>{t("recordingTabs.seeEdits")}</Link>
          </p>
        </Notice>
      )}
      {(tab === "ecg" || !analysis) && <Overview recording={recording} />}
      {tab === "hrv" && analysis && <VariabilityTab recording={recording} analysis={analysis} />}
      {tab === "beats" && analysis && <BeatsTab recording={recording} analysis={analysis} />}
      {tab === "more" && analysis && <MoreTab recording={recording} />}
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
