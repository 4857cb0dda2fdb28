import type { AlertBrief } from "../../api/types";
import { useNumbers } from "../normed";
import { alertNumbers } from "./words";

export function AlertNumbers({ alert, most }: { alert: AlertBrief; most?: number }) {
  const entries = alertNumbers(alert, useNumbers()).slice(0, most);
  return (
    entries.length > 0 && (
      <p className="alert-numbers">
        {entries.map(([name, value]) => (
          <span key={name}>
            <span className="muted">{name}</span> <strong className="number">{value}</strong>{" "}
          </span>
        ))}
      </p>
    )
  );
}
