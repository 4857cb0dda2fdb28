import { Upload } from "lucide-react";
import { useTranslation } from "react-i18next";
import { useLocation } from "wouter";
import type { Patient } from "../../api/types";
import { Field } from "../../ui/Field";
import { Form } from "../../ui/Form";
import { ContextFields } from "../../upload/ContextFields";
import { ReadOptionFields } from "../../upload/ReadOptionFields";
import { READ_OPTIONS, sendRecording } from "../../upload/send";
import { DialogButton } from "../../ui/DialogButton";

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
          <details>
            <summary>{t("context.staffTitle")}</summary>
            <div className="stack">
              <ContextFields />
            </div>
          </details>
          <fieldset className="stack tight">
            <legend>{t("upload.ifUnstated")}</legend>
            <ReadOptionFields options={READ_OPTIONS} />
          </fieldset>
        </Form>
      )}
    </DialogButton>
  );
}
