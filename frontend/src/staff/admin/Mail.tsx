import { useQuery } from "@tanstack/react-query";
import { useTranslation } from "react-i18next";
import { api, dataOf } from "../../api/client";
import { pollMs } from "../../api/live";
import { formatDateTime } from "../../i18n/format";
import { Card } from "../../ui/Card";
import { Facts } from "../../ui/Facts";
import { Notice } from "../../ui/Notice";
import { CAUTION } from "../../ui/Shape";
import { Loaded } from "../../ui/states";

export function Mail() {
  const { t } = useTranslation();
  const query = useQuery({
    queryKey: ["mail"],
    queryFn: () => dataOf(api.GET("/api/v1/mail-status")),
    refetchInterval: pollMs,
  });
  return (
    <Card title={t("mail.title")}>
      <Loaded query={query}>
        {({ enabled, waiting, failed, last_sent_at: sentAt, last_error: error }) =>
          enabled ? (
            <>
              {error && <Notice look={CAUTION}>{t("mail.error", { error })}</Notice>}
              <Facts
                rows={[
                  [t("mail.lastSent"), sentAt && formatDateTime(sentAt)],
                  [t("mail.waiting"), waiting],
                  [t("mail.failed"), failed],
                ]}
              />
            </>
          ) : (
            <p className="muted">{t("mail.off")}</p>
          )
        }
      </Loaded>
    </Card>
  );
}
