import { useTranslation } from "react-i18next";
import { Link } from "wouter";
import { usePatient, useRecordings } from "../../api/queries";
import type { RecordingSummary } from "../../api/types";
import { formatDateTime } from "../../i18n/format";
import { Card } from "../../ui/Card";
import { MoreButton } from "../../ui/MoreButton";
import { Page } from "../../ui/Page";
import { Empty, Loaded } from "../../ui/states";
import { AlertItem } from "../alerts/AlertItem";
import { useAlerts } from "../alerts/useAlerts";
import { useResultColumns } from "../resultColumns";
import { Table, type Column } from "../Table";
import { Attention } from "./Attention";
import { GiveLogIn, UploadFor } from "./PatientActions";
import { PatientFacts } from "./PatientFacts";
import { TrendCard } from "./TrendCard";

function Recordings({ patientId }: { patientId: string }) {
  const { t } = useTranslation();
  const query = useRecordings(patientId);
  const columns: Column<RecordingSummary>[] = [
    {
      title: t("recording.recorded"),
      cell: ({ id, recorded_at }) => (
        <Link href={`/recordings/${id}`}>{formatDateTime(recorded_at)}</Link>
      ),
    },
    { title: t("recording.lead"), cell: ({ lead }) => lead },
    ...useResultColumns((recording: RecordingSummary) => recording),
  ];
  return (
    <Card title={t("patients.recordings")}>
      <Loaded query={query}>
        {(recordings) =>
          recordings.length === 0 ? (
            <Empty title={t("history.none")}>{t("patients.noRecordings")}</Empty>
          ) : (
            <Table label={t("patients.recordings")} columns={columns} rows={recordings} />
          )
        }
      </Loaded>
      <MoreButton query={query} />
    </Card>
  );
}

function OpenAlerts({ patientId }: { patientId: string }) {
  const { t } = useTranslation();
  return (
    <Loaded query={useAlerts("open", patientId)}>
      {(alerts) => (
        <ul className="plain-list stack tight" aria-label={t("alerts.title")}>
          {alerts.map((alert) => (
            <AlertItem key={alert.id} alert={alert} />
          ))}
        </ul>
      )}
    </Loaded>
  );
}

export function PatientPage({ patientId }: { patientId: string }) {
  const { t } = useTranslation();
  return (
    <Loaded query={usePatient(patientId)}>
      {(patient) => (
        <Page
          title={patient.name}
          tabTitle={t("patients.patient")}
          back={{ href: "/", label: t("patients.title") }}
          subtitle={
            <>
              <PatientFacts patient={patient} />
              {patient.open_alerts === 0 && <Attention patient={patient} />}
            </>
          }
          actions={
            <>
              <GiveLogIn patient={patient} />
              <UploadFor patient={patient} />
            </>
          }
        >
          {patient.open_alerts > 0 && <OpenAlerts patientId={patientId} />}
          {patient.latest_recording && <TrendCard patientId={patientId} />}
          <Recordings patientId={patientId} />
        </Page>
      )}
    </Loaded>
  );
}
