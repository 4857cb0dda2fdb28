import i18next from "i18next";
import en from "./en.json";

// Only staff see these words, so they come with the staff's code and spare a patient's phone.
i18next.addResourceBundle("en", "translation", en);

const translations = import.meta.glob<object>(["./*.json", "!./en.json"], { import: "default" });

export async function loadStaffWords(): Promise<void> {
  const words = await translations[`./${i18next.language.slice(0, 2)}.json`]?.();
  if (words) i18next.addResourceBundle(i18next.language, "translation", words);
}
