import { KeyRound, Upload } from "lucide-react";
import { useTranslation } from "react-i18next";
import { useLocation } from "wouter";
import { api, dataOf } from "../../api/client";
import type { Patient } from "../../api/types";
import { Field } from "../../ui/Field";
import { Form, type Fields } from "../../ui/Form";
import { ReadOptionFields } from "../../upload/ReadOptionFields";
import { READ_OPTIONS, sendRecording } from "../../upload/send";
import { DialogButton } from "../DialogButton";
import { SecretForm } from "../SecretForm";

export function GiveLogIn({ patient }: { patient: Patient }) {
  const { t } = useTranslation();
  const stage = patient.login_email ? "replace" : "create";
  const create = ({ text }: Fields) =>
    dataOf(
      api.POST("/api/v1/patients/{patient_id}/login", {
        params: { path: { patient_id: patient.id } },
        body: { email: text("email") },
      }),
    );
  return (
    <DialogButton
      label={t(`patientLogIn.${stage}`)}
      title={t("patientLogIn.title")}
      icon={<KeyRound />}
    >
      {(close) => (
        <SecretForm action={t(`patientLogIn.${stage}`)} send={create} onClose={close}>
          <p>{t(`patientLogIn.${stage}Text`)}</p>
          <Field
            label={t("common.email")}
            name="email"
            inputMode="email"
            autoComplete="off"
            defaultValue={patient.login_email ?? ""}
            required
          />
        </SecretForm>
      )}
    </DialogButton>
  );
}

export function UploadFor({ patient }: { patient: Patient }) {
  const { t } = useTranslation();
  const [, navigate] = useLocation();
  return (
    <DialogButton label={t("upload.forPatient")} icon={<Upload />} primary>
      {() => (
        <Form
          action={t("upload.action")}
          send={(fields) => sendRecording(patient.id, fields.file("file"), fields)}
          onDone={(address) => navigate(address)}
        >
          <p>{t("upload.whose", { name: patient.name })}</p>
          <Field
            label={t("upload.file")}
            hint={t("upload.formats")}
            name="file"
            type="file"
            required
          />
          <Field
            label={t("upload.recordedAt")}
            hint={t("upload.recordedAtHint")}
            name="recorded_at"
            type="datetime-local"
          />
          <fieldset className="stack tight">
            <legend>{t("upload.ifUnstated")}</legend>
            <ReadOptionFields options={READ_OPTIONS} />
          </fieldset>
        </Form>
      )}
    </DialogButton>
  );
}
