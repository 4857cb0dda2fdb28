import { expect, test } from "vitest";

const files = import.meta.glob<object>("./**/*.json", { import: "default", eager: true });

function flat(words: object, prefix = ""): [string, string][] {
  return Object.entries(words).flatMap(([key, value]: [string, object | string]) =>
    typeof value === "string"
      ? [[prefix + key, value] as [string, string]]
      : flat(value, `${prefix}${key}.`),
  );
}

const slots = (text = "") => [...new Set(text.match(/{{.*?}}/g))].toSorted();

test.each(["./uk", "./ru", "./analyses/uk", "./analyses/ru"])(
  "%s has every key, plural and value",
  (name) => {
    const own = new Map(flat(files[`${name}.json`] ?? {}));
    const english = flat(files[`${name.slice(0, -2)}en.json`] ?? {});
    const forms = new Intl.PluralRules(name.slice(-2)).resolvedOptions().pluralCategories;
    const wanted = english
      .filter(([key]) => !key.endsWith("_one"))
      .flatMap(([key, text]) => {
        const isPlural =
          key.endsWith("_other") && english.some(([one]) => one === key.replace(/other$/, "one"));
        return (isPlural ? forms.map((form) => key.replace(/other$/, form)) : [key]).map(
          (each) => [each, text] as const,
        );
      });
    expect(wanted.length).toBeGreaterThan(400);
    expect([...own.keys()].toSorted()).toEqual(wanted.map(([key]) => key).toSorted());
    expect(
      wanted.filter(
        ([key, text]) => !own.get(key) || String(slots(own.get(key))) !== String(slots(text)),
      ),
    ).toEqual([]);
  },
);
