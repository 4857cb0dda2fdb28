import { Plus } from "lucide-react";
import { useTranslation } from "react-i18next";
import { useLocation } from "wouter";
import { api, dataOf } from "../../api/client";
import { Choice, Field } from "../../ui/Field";
import { Form, type Fields } from "../../ui/Form";
import { DialogButton } from "../../ui/DialogButton";

const SEXES = ["female", "male", "other"] as const;

function addPatient({ text, optional }: Fields) {
  const body = {
    name: text("name"),
    birth_date: optional("birth_date"),
    sex: SEXES.find((sex) => sex === text("sex")),
    external_id: optional("external_id"),
  };
  return dataOf(api.POST("/api/v1/patients", { body }));
}

export function AddPatient() {
  const { t } = useTranslation();
  const [, navigate] = useLocation();
  return (
    <DialogButton label={t("patients.add")} icon={<Plus />} primary>
      {() => (
        <Form
          action={t("patients.add")}
          send={addPatient}
          onDone={({ id }) => navigate(`/patients/${id}`)}
        >
          <Field label={t("common.name")} name="name" maxLength={200} autoComplete="off" required />
          <Field label={t("patients.birthDate")} name="birth_date" type="date" />
          <Choice label={t("patients.sex")} name="sex">
            <option value="">{t("patients.notStated")}</option>
            {SEXES.map((sex) => (
              <option key={sex} value={sex}>
                {t(`sex.${sex}`)}
              </option>
            ))}
          </Choice>
          <Field label={t("patients.externalId")} name="external_id" autoComplete="off" />
        </Form>
      )}
    </DialogButton>
  );
}
