import { useMutation, useQueryClient } from "@tanstack/react-query";
import { Upload } from "lucide-react";
import { useRef, useState } from "react";
import { flushSync } from "react-dom";
import { useTranslation } from "react-i18next";
import { useLocation } from "wouter";
import { codeOf, messageOf } from "../api/errors";
import { fieldsOf, type Fields } from "../ui/Form";
import { Notice } from "../ui/Notice";
import { CAUTION } from "../ui/Shape";
import { ContextFields } from "../upload/ContextFields";
import { ReadOptionFields } from "../upload/ReadOptionFields";
import { optionsWantedBy, sendRecording, type ReadOption } from "../upload/send";

/** Choosing a file sends it. A refusal gives its cause, and asks for whatever was missing. */
export function SendButton({ patientId, label }: { patientId: string; label: string }) {
  const { t } = useTranslation();
  const [, navigate] = useLocation();
  const queries = useQueryClient();
  const chooser = useRef<HTMLInputElement>(null);
  const [wanted, setWanted] = useState<ReadOption[]>([]);

  const sending = useMutation({
    mutationFn: ({ file, fields }: { file: File; fields: Fields }) =>
      sendRecording(patientId, file, fields),
    onSuccess: (address) => {
      void queries.invalidateQueries();
      navigate(address);
    },
    onError: (error) => setWanted((earlier) => [...earlier, ...optionsWantedBy(codeOf(error))]),
  });
  const file = sending.variables?.file;

  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        if (file && wanted.length > 0 && !sending.isPending) {
          sending.mutate({ file, fields: fieldsOf(event.currentTarget) });
        }
      }}
    >
      <details className="card">
        <summary>{t("context.first")}</summary>
        <div className="stack">
          <ContextFields />
        </div>
      </details>
      <input
        ref={chooser}
        type="file"
        hidden
        onChange={({ target }) => {
          const chosen = target.files?.[0];
          if (!chosen || !target.form) return;
          target.value = ""; // Or choosing the same file again would do nothing.
          // The last file's rate and unit must leave the form before it is read for this one.
          flushSync(() => setWanted([]));
          sending.mutate({ file: chosen, fields: fieldsOf(target.form) });
        }}
      />
      <button
        type="button"
        className="button primary main"
        aria-live="polite"
        aria-disabled={sending.isPending}
        onClick={() => {
          if (!sending.isPending) chooser.current?.click();
        }}
      >
        <Upload />
        {sending.isPending ? t("upload.sending") : label}
      </button>
      {sending.error && (
        <Notice look={CAUTION} role="alert">
          <strong>{t("upload.refused", { name: file?.name })}</strong>
          <p>{messageOf(sending.error)}</p>
        </Notice>
      )}
      {file && wanted.length > 0 && (
        <div className="card stack">
          <p>{t("upload.whereToLook")}</p>
          <ReadOptionFields options={wanted} />
          <button className="button primary">{t("upload.again")}</button>
        </div>
      )}
    </form>
  );
}
