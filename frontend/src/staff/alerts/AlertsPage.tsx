import { useState } from "react";
import { useTranslation } from "react-i18next";
import { MoreButton } from "../../ui/MoreButton";
import { Page } from "../../ui/Page";
import { Empty, Loaded } from "../../ui/states";
import { Segments } from "../Segments";
import { AlertItem } from "./AlertItem";
import { useAlerts } from "./useAlerts";

export function AlertsPage() {
  const { t } = useTranslation();
  const [status, setStatus] = useState<"open" | "resolved">("open");
  const query = useAlerts(status);
  const filter = (
    <Segments
      label={t("alerts.show")}
      options={[
        ["open", t("alerts.open")],
        ["resolved", t("alerts.resolved")],
      ]}
      value={status}
      onChange={setStatus}
    />
  );
  return (
    <Page title={t("alerts.title")} subtitle={t("alerts.about")} actions={filter}>
      <Loaded query={query}>
        {(alerts) =>
          alerts.length === 0 ? (
            <div className="card">
              <Empty title={t(`alerts.none.${status}`)} />
            </div>
          ) : (
            <ul className="plain-list stack tight">
              {alerts.map((alert) => (
                <AlertItem key={alert.id} alert={alert} named />
              ))}
            </ul>
          )
        }
      </Loaded>
      <MoreButton query={query} />
    </Page>
  );
}
