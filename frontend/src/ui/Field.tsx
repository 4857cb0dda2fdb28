import { useId, type ComponentProps, type ReactNode } from "react";

interface Labelled {
  label: string;
  hint?: string;
}

interface ControlProps {
  id: string;
  className: string;
  "aria-describedby"?: string;
}

function Frame({ label, hint, control }: Labelled & { control: (p: ControlProps) => ReactNode }) {
  const id = useId();
  const hintId = hint && `${id}-hint`;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {control({ id, className: "input", "aria-describedby": hintId })}
      {hint && (
        <p id={hintId} className="muted small">
          {hint}
        </p>
      )}
    </div>
  );
}

export function Field({ label, hint, ...input }: Labelled & ComponentProps<"input">) {
  return <Frame label={label} hint={hint} control={(own) => <input {...own} {...input} />} />;
}

export function Choice({ label, hint, ...select }: Labelled & ComponentProps<"select">) {
  return <Frame label={label} hint={hint} control={(own) => <select {...own} {...select} />} />;
}
