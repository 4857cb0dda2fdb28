import { useTranslation } from "react-i18next";
import { usePatient } from "../api/queries";
import { Page } from "../ui/Page";
import { Empty, Loaded } from "../ui/states";
import { RecordingLink } from "./RecordingLink";
import { SendButton } from "./SendButton";

const STEPS = ["rest", "record", "send"] as const;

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
            <RecordingLink recording={latest} />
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
