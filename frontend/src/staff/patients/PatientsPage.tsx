import { useEffect, useState } from "react";
import { useTranslation } from "react-i18next";
import { Link } from "wouter";
import { api, dataOf } from "../../api/client";
import { useList } from "../../api/queries";
import type { Patient } from "../../api/types";
import { formatDateTime } from "../../i18n/format";
import { MoreButton } from "../../ui/MoreButton";
import { Page } from "../../ui/Page";
import { Empty, Loaded } from "../../ui/states";
import { useResultColumns } from "../resultColumns";
import { Table, type Column } from "../Table";
import { AddPatient } from "./AddPatient";
import { Attention } from "./Attention";
import { PatientFacts } from "./PatientFacts";

const TYPING_PAUSE_MS = 200;

export function PatientsPage({ clinic }: { clinic: string }) {
  const { t } = useTranslation();
  // Kept out of the address, which would leave names in the browser's history.
  const [typed, setTyped] = useState("");
  const [search, setSearch] = useState("");
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const query = useList(
    ["patients", search],
    (cursor) => dataOf(api.GET("/api/v1/patients", { params: { query: { search, cursor } } })),
    { keepWhileLoading: true },
  );
  const columns: Column<Patient>[] = [
    {
      title: t("patients.patient"),
      cell: (patient) => (
        <>
          <Link className="name" href={`/patients/${patient.id}`}>
            {patient.name}
          </Link>
          <div className="row muted small">
            <PatientFacts patient={patient} />
          </div>
        </>
      ),
    },
    { title: t("patients.why"), cell: (patient) => <Attention patient={patient} /> },
    {
      title: t("patients.latest"),
      cell: ({ latest_recording: latest }) =>
        latest ? (
          <Link href={`/recordings/${latest.id}`}>{formatDateTime(latest.recorded_at)}</Link>
        ) : (
          <span className="muted">{t("history.none")}</span>
        ),
    },
    ...useResultColumns((patient: Patient) => patient.latest_recording),
  ];
  const actions = (
    <>
      <input
        className="input search"
        type="search"
        aria-label={t("patients.search")}
        placeholder={t("patients.search")}
        maxLength={200}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
      <AddPatient />
    </>
  );

  return (
    <Page title={t("patients.title")} subtitle={t("patients.order", { clinic })} actions={actions}>
      <div className="card stack">
        <Loaded query={query}>
          {(patients) => {
            if (patients.length > 0) {
              return <Table label={t("patients.title")} columns={columns} rows={patients} />;
            }
            if (search) return <Empty title={t("patients.noMatch", { search })} />;
            return <Empty title={t("patients.none")}>{t("patients.noneText")}</Empty>;
          }}
        </Loaded>
        <MoreButton query={query} />
      </div>
    </Page>
  );
}
