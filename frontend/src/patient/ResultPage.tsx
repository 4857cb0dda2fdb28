import { useTranslation } from "react-i18next";
import { useReadReceipt } from "../api/actions";
import { useRecording } from "../api/queries";
import { formatDateTime } from "../i18n/format";
import { SentBefore } from "../results/Pending";
import { Page } from "../ui/Page";
import { Loaded } from "../ui/states";
import { Result } from "./Result";
import { useKnownConditions } from "./useKnownConditions";

export function ResultPage({ recordingId, patientId }: { recordingId: string; patientId: string }) {
  const { t } = useTranslation();
  const query = useRecording(recordingId);
  const known = useKnownConditions(patientId);
  const { recorded_at: moment, recorded_at_source: source, analysis, reviews } = query.data ?? {};
  useReadReceipt(recordingId, reviews?.findLast((review) => review.read_at === null)?.id);
  const when = source === "upload" ? "result.sentAt" : "result.recordedAt";
  return (
    <Page title={t("result.title")} subtitle={moment && t(when, { when: formatDateTime(moment) })}>
      <p className="visually-hidden" role="status">
        {analysis && t("result.ready")}
      </p>
      <SentBefore />
      <Loaded query={query}>{(recording) => <Result recording={recording} known={known} />}</Loaded>
    </Page>
  );
}
