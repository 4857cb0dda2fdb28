import { useTranslation } from "react-i18next";
import { useRecording } from "../api/queries";
import { formatDateTime } from "../i18n/format";
import { Pending, SentBefore } from "../results/Pending";
import { Page } from "../ui/Page";
import { Loaded } from "../ui/states";
import { Result } from "./Result";

export function ResultPage({ recordingId }: { recordingId: string }) {
  const { t } = useTranslation();
  const query = useRecording(recordingId);
  const { recorded_at: moment, recorded_at_source: source, analysis } = query.data ?? {};
  const when = source === "upload" ? "result.sentAt" : "result.recordedAt";
  return (
    <Page title={t("result.title")} subtitle={moment && t(when, { when: formatDateTime(moment) })}>
      <p className="visually-hidden" role="status">
        {analysis && t("result.ready")}
      </p>
      <SentBefore />
      <Loaded query={query}>
        {(recording) =>
          recording.analysis ? (
            <Result recording={recording} analysis={recording.analysis} />
          ) : (
            <Pending recording={recording} />
          )
        }
      </Loaded>
    </Page>
  );
}
