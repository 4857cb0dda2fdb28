import { useState, type ReactNode } from "react";
import { useTranslation } from "react-i18next";
import { Empty } from "../ui/states";
import { formatName } from "./describe";
import { Segments } from "./Segments";

interface Device {
  format: string;
  lead: string;
}

interface Props<Series> {
  all: Series[];
  empty: string;
  children: (series: Series) => ReactNode;
}

const keyOf = ({ format, lead }: Device) => `${format} ${lead}`;

/** One lead from one kind of device at a time: their numbers must not be mixed. */
export function SeriesChoice<Series extends Device>({ all, empty, children }: Props<Series>) {
  const { t } = useTranslation();
  const [chosen, setChosen] = useState<string>();
  const series = all.find((each) => keyOf(each) === chosen) ?? all[0];
  if (!series) return <Empty title={empty} />;
  const nameOf = ({ lead, format }: Device) =>
    t("trend.series", { lead, format: formatName(format) });
  return (
    <>
      {all.length > 1 && (
        <div className="row">
          <Segments
            label={t("trend.device")}
            options={all.map((each) => [keyOf(each), nameOf(each)])}
            value={keyOf(series)}
            onChange={setChosen}
          />
        </div>
      )}
      {children(series)}
      {all.length === 1 && <p className="muted small">{nameOf(series)}</p>}
    </>
  );
}
