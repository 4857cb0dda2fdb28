import { useTranslation } from "react-i18next";
import { Choice, Field } from "../ui/Field";
import type { ReadOption } from "./send";

/** Nothing is filled in beforehand: a guessed rate or unit would give wrong numbers. */
export function ReadOptionFields({ options }: { options: readonly ReadOption[] }) {
  const { t } = useTranslation();
  return (
    <>
      {options.includes("sampling_rate_hz") && (
        <Field label={t("upload.rate")} name="sampling_rate_hz" type="number" step="any" />
      )}
      {options.includes("unit") && (
        <Choice label={t("upload.unit")} name="unit">
          <option value="">{t("upload.unitFromFile")}</option>
          <option value="mV">{t("upload.millivolts")}</option>
          <option value="uV">{t("upload.microvolts")}</option>
        </Choice>
      )}
      {options.includes("lead") && (
        <Field label={t("upload.lead")} hint={t("upload.leadHint")} name="lead" />
      )}
    </>
  );
}
