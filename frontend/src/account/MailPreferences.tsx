import type { ComponentProps } from "react";
import { useTranslation } from "react-i18next";
import { useAction } from "../api/actions";
import { api, dataOf } from "../api/client";
import type { Me } from "../api/types";
import { LANGUAGES } from "../i18n";
import { Card } from "../ui/Card";
import { Choice, Tick } from "../ui/Field";
import { ErrorNotice } from "../ui/states";

type Preferences = Partial<Pick<Me, "language" | "email_digest" | "email_reminders">>;

export function LanguageChoice(props: ComponentProps<"select"> & { label?: string }) {
  const { t } = useTranslation();
  return (
    <Choice label={t("mail.language")} {...props}>
      {LANGUAGES.map((language) => (
        <option key={language} value={language} lang={language}>
          {t(`language.${language}`)}
        </option>
      ))}
    </Choice>
  );
}

export function MailPreferences({ me }: { me: Me }) {
  const { t } = useTranslation();
  const saving = useAction((body: Preferences) => dataOf(api.PATCH("/api/v1/me", { body })));
  const shown = { ...me, ...(saving.isPending && saving.variables) };
  const option = me.patient_id ? "email_reminders" : "email_digest";
  return (
    <Card title={t("mail.title")}>
      <Tick
        label={t(`mail.${option}`)}
        checked={shown[option]}
        onChange={({ target }) => saving.mutate({ [option]: target.checked })}
      />
      <LanguageChoice
        value={shown.language}
        onChange={({ target }) => saving.mutate({ language: LANGUAGES[target.selectedIndex] })}
      />
      <ErrorNotice error={saving.error} />
      <p className="muted small">{t(me.patient_id ? "mail.noHealthData" : "mail.urgentAlways")}</p>
    </Card>
  );
}
