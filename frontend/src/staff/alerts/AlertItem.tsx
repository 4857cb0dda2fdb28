import { useTranslation } from "react-i18next";
import { Link } from "wouter";
import { api, dataOf } from "../../api/client";
import { useCatalogue } from "../../api/queries";
import type { Alert } from "../../api/types";
import { formatDateTime } from "../../i18n/format";
import { SimulatedTag } from "../../results/badges";
import { formatMeasure } from "../../results/measures";
import { Badge } from "../../ui/Badge";
import { Field } from "../../ui/Field";
import { Form, type Fields } from "../../ui/Form";
import { ABSENT, ATTENTION } from "../../ui/Shape";
import { DialogButton } from "../DialogButton";

function Resolve({ alert }: { alert: Alert }) {
  const { t } = useTranslation();
  const resolve = ({ optional }: Fields) =>
    dataOf(
      api.POST("/api/v1/alerts/{alert_id}/resolve", {
        params: { path: { alert_id: alert.id } },
        body: { note: optional("note") },
      }),
    );
  return (
    <DialogButton label={t("alerts.resolve")} title={t("alerts.resolveTitle")}>
      {(close) => (
        <Form action={t("alerts.resolveTitle")} send={resolve} onDone={close}>
          <p>{t("alerts.resolveText", { name: alert.patient_name })}</p>
          <Field label={t("alerts.note")} name="note" maxLength={2000} autoComplete="off" />
        </Form>
      )}
    </DialogButton>
  );
}

export function AlertItem({ alert, named }: { alert: Alert; named?: boolean }) {
  const { t } = useTranslation();
  const isOpen = alert.status === "open";
  const numbers = useCatalogue().data?.items.flatMap((measure) => {
    const value = alert.numbers[measure.name];
    return value === undefined ? [] : [{ measure, value }];
  });

  return (
    <li className="card alert row apart" data-tone={isOpen ? "red" : "grey"}>
      <div className="stack tight">
        <div className="row">
          {named && (
            <Link className="name" href={`/patients/${alert.patient_id}`}>
              {alert.patient_name}
            </Link>
          )}
          {named && alert.patient_simulated && <SimulatedTag />}
          <Badge look={isOpen ? ATTENTION : ABSENT}>{t(`alerts.reason.${alert.reason}`)}</Badge>
        </div>
        <p className="row spaced">
          {numbers?.map(({ measure, value }) => (
            <span key={measure.name}>
              {measure.label} <strong className="number">{formatMeasure(value, measure)}</strong>
            </span>
          ))}
        </p>
        <p className="row spaced muted small">
          {alert.recorded_at && (
            <span>
              {t("alerts.seen", {
                count: alert.recording_ids.length,
                when: formatDateTime(alert.recorded_at),
              })}
            </span>
          )}
          <span>{t("alerts.opened", { when: formatDateTime(alert.opened_at) })}</span>
          {alert.resolved_at && (
            <span>
              {t("alerts.resolvedBy", {
                when: formatDateTime(alert.resolved_at),
                name: alert.resolved_by,
              })}
            </span>
          )}
        </p>
        {alert.note && <blockquote>{alert.note}</blockquote>}
      </div>
      <div className="row">
        {alert.recording_id && (
          <Link className="button" href={`/recordings/${alert.recording_id}`}>
            {t("alerts.evidence")}
          </Link>
        )}
        {isOpen && <Resolve alert={alert} />}
      </div>
    </li>
  );
}
