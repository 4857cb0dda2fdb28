import { useMutation, useQueryClient } from "@tanstack/react-query";
import { Upload } from "lucide-react";
import { useRef, useState } from "react";
import { useTranslation } from "react-i18next";
import { useLocation } from "wouter";
import { codeOf, messageOf } from "../api/errors";
import { fieldsOf, type Fields } from "../ui/Form";
import { Notice } from "../ui/Notice";
import { CAUTION } from "../ui/Shape";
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
    mutationFn: ({ file, fields }: { file: File; fields?: Fields }) =>
      sendRecording(patientId, file, fields),
    onSuccess: (address) => {
      void queries.invalidateQueries();
      navigate(address);
    },
    onError: (error) => setWanted((earlier) => [...earlier, ...optionsWantedBy(codeOf(error))]),
  });
  const file = sending.variables?.file;

  return (
    <div className="stack">
      <input
        ref={chooser}
        type="file"
        hidden
        onChange={({ target }) => {
          const chosen = target.files?.[0];
          if (!chosen) return;
          target.value = ""; // Or choosing the same file again would do nothing.
          setWanted([]);
          sending.mutate({ file: chosen });
        }}
      />
      <button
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
        <form
          className="card stack"
          onSubmit={(event) => {
            event.preventDefault();
            if (!sending.isPending) sending.mutate({ file, fields: fieldsOf(event.currentTarget) });
          }}
        >
          <p>{t("upload.whereToLook")}</p>
          <ReadOptionFields options={wanted} />
          <button className="button primary">{t("upload.again")}</button>
        </form>
      )}
    </div>
  );
}
